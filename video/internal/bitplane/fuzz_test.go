package bitplane

import (
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

func FuzzDecoder(f *testing.F) {
	source, base := randomPair(1)
	f.Add(NewEncoder(base.Size()).Encode(source, base, 200), uint8(50))
	f.Add([]byte{0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0}, uint8(0))
	f.Fuzz(func(t *testing.T, stream []byte, cut uint8) {
		lengths, shown := []int{min(int(cut), len(stream)), len(stream)}, 0
		NewDecoder(base.Size()).Preview(base, stream, lengths, func(p *picture.Picture) {
			if squaredError(p, NewDecoder(base.Size()).Decode(base, stream[:lengths[shown]])) > 0 {
				t.Errorf("the preview of %d bytes is not what they decode to", lengths[shown])
			}
			shown++
		})
		if shown != len(lengths) {
			t.Errorf("%d previews of %d lengths", shown, len(lengths))
		}
	})
}
