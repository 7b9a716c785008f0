package ffmpeg

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func FuzzLog(f *testing.F) {
	f.Add([]byte("frame:0 pts:0 pts_time:0\nvidsim=1\nframe:1 pts:33333 pts_time:0.03\nframe:2 pts:NOPTS pts_time:NOPTS\n[h264 @ 0x1f] damaged\n"), uint8(7))
	f.Add([]byte("frame:0 pts:-562949953421312 pts_time:0\nframe:1 pts:562949953421311 pts_time:0\n"), uint8(0))
	f.Fuzz(func(t *testing.T, text []byte, piece uint8) {
		whole, pieces := &log{span: 3600 * sim.Second}, &log{span: 3600 * sim.Second}
		_, _ = (&lineWriter{take: whole.take}).Write(text)
		lines := lineWriter{take: pieces.take}
		for part := range slices.Chunk(text, 1+int(piece)) {
			_, _ = lines.Write(part)
		}
		if !slices.Equal(whole.times, pieces.times) || whole.said.String() != pieces.said.String() {
			t.Errorf("read in pieces, the times are %v and not %v, and the complaint %q and not %q", pieces.times, whole.times, pieces.said.String(), whole.said.String())
		}
		if !slices.IsSorted(whole.times) || len(slices.Compact(pieces.times)) < len(whole.times) {
			t.Errorf("the times %v do not rise", whole.times)
		}
	})
}

func FuzzListing(f *testing.F) {
	f.Add([]byte("#tb 0: 1/12800\n#codec_id 0: h264\n#dimensions 0: 176x144\n0, -512, 0, 512, 90, 0x1f, F=0x5\n0, 0, -9223372036854775808, 512, 9, 0x2\n"))
	f.Add([]byte("[info] Stream #0:0: Video: h264, 29.97 fps\n[info] displaymatrix: rotation of -90.00 degrees\n[mov @ 0x1] [error] moov atom not found\n"))
	f.Add([]byte("#tb 0: 1/0\n0, 0, 0,\n"))
	f.Fuzz(func(t *testing.T, text []byte) {
		l := new(Listing)
		for _, take := range []func(string){l.readRow, l.readMessage} {
			_, _ = (&lineWriter{take: take}).Write(text)
		}
		if len(l.decoded) > bytes.Count(text, []byte("\n")) || max(len(l.Times), l.Hidden) > len(l.decoded) {
			t.Errorf("%d packets have %d times, and %d are hidden", len(l.decoded), len(l.Times), l.Hidden)
		}
		if slices.ContainsFunc(slices.Concat(l.Times, l.decoded, []float64{l.Declared}), func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
			t.Errorf("the times are %v and %v, at %v frames a second", l.Times, l.decoded, l.Declared)
		}
	})
}
