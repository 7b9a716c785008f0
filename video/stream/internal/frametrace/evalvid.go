package frametrace

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

const (
	// rtpHeader is part of every size that mp4trace writes.
	rtpHeader  = 12
	maxPackets = 1 << 16
	// usualPayload is what MP4Box -mtu 1024 leaves, which is how videos are commonly hinted for mp4trace.
	usualPayload = 1024 - rtpHeader
)

// readSenderFrames reads what mp4trace -f writes: a row for each frame in coding
// order, with its number, type, bytes, packets, and the seconds at which it was sent.
func readSenderFrames(text string) (*Track, error) {
	var entries []entry
	var packets []int
	lastNumber := 0
	err := eachRow(text, func(r *row) {
		number, count := r.whole(0, "frame number", 0, maxNumber), r.whole(3, "number of packets", 1, maxPackets)
		e := entry{line: r.line, seconds: r.decimal(4, "time", maxSeconds)}
		e.kind, e.idr = r.frameType(1)
		size := r.whole(2, "size in bytes, with 12 for each packet's header,", count*(rtpHeader+1), min(maxFrameSize, count*maxPayload))
		e.size = sim.Size(size - count*rtpHeader)
		// Each loop of mp4trace -l counts from 1.
		if len(entries) > 0 && number != lastNumber+1 && number != 1 {
			r.failf("frame %d follows frame %d, so rows are missing or out of order", number, lastNumber)
		}
		if len(entries) > 0 && e.seconds < entries[len(entries)-1].seconds {
			r.failf("the time %v is earlier than that of the row before", e.seconds)
		}
		entries, packets, lastNumber = append(entries, e), append(packets, count), number
	})
	if err != nil {
		return nil, err
	}
	inferDisplay(entries)
	t := &Track{}
	if _, err := t.setFrames(entries); err != nil {
		return nil, err
	}
	t.setTimes(entries)
	full := fullPayload(t.index.Frames, packets)
	t.sent = func(frame int) []int32 { return cut(int(t.index.Frames[frame].Size), packets[frame], full) }
	return t, nil
}

// fullPayload returns the size at which frames were cut, which a trace does not
// state: the usual one if that gives every count, or else the least that holds every frame.
func fullPayload(frames []coded.Frame, packets []int) int {
	least, usual := 1, true
	for i, frame := range frames {
		least = max(least, divideUp(int(frame.Size), packets[i]))
		usual = usual && divideUp(int(frame.Size), usualPayload) == packets[i]
	}
	if usual {
		return usualPayload
	}
	return least
}

// readSenderPackets reads what mp4trace -p writes: a row for each packet, with its
// sequence number, its frame's type and time stamp, its bytes, and two columns on the sender's queue.
func readSenderPackets(text string) (*Track, error) {
	var entries []entry
	var pieces [][]int32
	var next uint16
	err := eachRow(text, func(r *row) {
		number := uint16(r.whole(0, "packet number", 0, maxNumber))
		e := entry{line: r.line, seconds: r.decimal(2, "time", maxSeconds)}
		e.kind, e.idr = r.frameType(1)
		e.shown = int(math.Round(e.seconds * 1e6))
		size := r.whole(3, "packet's size in bytes, with 12 for its header,", rtpHeader+1, maxPayload) - rtpHeader
		if len(entries) > 0 && number != next {
			r.failf("packet %d follows packet %d, so rows are missing or out of order", number, next-1)
		}
		if next = number + 1; len(entries) == 0 || entries[len(entries)-1].shown != e.shown {
			entries, pieces = append(entries, e), append(pieces, nil)
		}
		last := len(entries) - 1
		pieces[last] = append(pieces[last], int32(size))
		if entries[last].size += sim.Size(size); entries[last].size > maxFrameSize {
			r.failf("the frame is larger than the limit of %d MiB", maxFrameSize>>20)
		}
	})
	if err != nil {
		return nil, err
	}
	return packetTrack(entries, pieces)
}

func packetTrack(entries []entry, pieces [][]int32) (*Track, error) {
	t := &Track{sent: func(frame int) []int32 { return pieces[frame] }}
	// mp4trace calls the B frames of H.264 P frames, but their time stamps give them away.
	latest := -1
	for i, e := range entries {
		if e.kind == coded.P && e.shown < latest {
			entries[i].kind = coded.B
		}
		latest = max(latest, e.shown)
	}
	displayed, err := t.setFrames(entries)
	if err != nil {
		return nil, err
	}
	for display, i := range displayed {
		entries[i].shown = display
	}
	t.index.FrameRate = steadyRate(entries, displayed)
	t.setTimes(entries)
	return t, nil
}

// setTimes sends each frame at its time or, if that has passed, with the frame before it.
func (t *Track) setTimes(entries []entry) {
	times := make([]sim.Time, len(entries))
	for i := 1; i < len(entries); i++ {
		times[i] = max(times[i-1], sim.Seconds(entries[i].seconds)-sim.Seconds(entries[0].seconds))
	}
	if span := times[len(times)-1]; span.Seconds()*maxFrameRate < float64(len(times)-1) {
		t.warnf("its times are ignored, since they put %d frames in %v, as mp4trace does when it is not sending in real time", len(times), span)
		return
	}
	t.index.Times = times
}
