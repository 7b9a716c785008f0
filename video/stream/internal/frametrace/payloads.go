package frametrace

import (
	"fmt"
	"slices"
)

// maxPayload is more than any UDP packet holds.
const maxPayload = 1 << 16

var zeros [maxPayload]byte

// Payloads returns zeros, which must not be changed. A frame keeps the packets
// of an EvalVid trace if they fit, or else their number if that can hold it.
func (t *Track) Payloads(frame, room int) ([][]byte, error) {
	if frame < 0 || frame >= len(t.index.Frames) {
		return nil, fmt.Errorf("it has no frame %d", frame)
	}
	if room < 1 {
		return nil, fmt.Errorf("a payload of %d bytes has no room for video", room)
	}
	var payloads [][]byte
	for _, size := range t.sizes(frame, min(room, maxPayload)) {
		payloads = append(payloads, zeros[:size:size])
	}
	return payloads, nil
}

func (t *Track) sizes(frame, room int) []int32 {
	size := int(t.index.Frames[frame].Size)
	count := divideUp(size, room)
	if t.sent != nil {
		own := t.sent(frame)
		if int(slices.Max(own)) <= room {
			return own
		}
		count = max(count, len(own))
	}
	return cut(size, count, room)
}

// cut gives count pieces that are all full but the last or, if that makes too few, all alike.
func cut(size, count, full int) []int32 {
	pieces := make([]int32, count)
	fills := divideUp(size, full) == count
	for i := range pieces {
		piece := divideUp(size, count-i)
		if fills {
			piece = min(size, full)
		}
		pieces[i], size = int32(piece), size-piece
	}
	return pieces
}

func divideUp(a, b int) int { return (a + b - 1) / b }
