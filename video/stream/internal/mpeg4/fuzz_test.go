package mpeg4

import (
	"bytes"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

func FuzzOpen(f *testing.F) {
	f.Add([]byte(configuration + group + vop(0) + vop(1) + vop(2) + vop(2) + group + vop(0) + vop(3)))
	f.Add([]byte(vop(2) + vop(1) + string(pictureStart)))
	f.Fuzz(func(t *testing.T, data []byte) {
		if track, err := Open(bytes.NewReader(data), picture.Size{}); err == nil && !bytes.Equal(sendAll(t, track), data) {
			t.Error("the frames do not add up to the stream")
		}
	})
}

// sendAll checks each frame's place among the others, and returns all their payloads.
func sendAll(t *testing.T, track *Track) (sent []byte) {
	shown := make([]bool, len(track.Index().Frames))
	for n, frame := range track.Index().Frames {
		payloads, err := track.Payloads(n, 5)
		if err != nil || shown[frame.Display] || slices.ContainsFunc(frame.Parents, func(back int) bool { return back < 1 || back > n }) {
			t.Fatalf("frame %d is %+v: %v", n, frame, err)
		}
		shown[frame.Display], sent = true, append(sent, Rebuild(nil, payloads)...)
		payloads[n%len(payloads)] = nil
		if rest := Rebuild(nil, payloads); len(rest) >= int(frame.Size) {
			t.Fatalf("frame %d has %d of its %v after a loss", n, len(rest), frame.Size)
		}
	}
	return sent
}
