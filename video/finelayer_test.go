package video

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/video/internal/rope"
)

func TestPiecesAreUsedUpToTheFirstThatIsMissing(t *testing.T) {
	const pieces = "abcd"
	for arrived := range 1 << len(pieces) {
		units, want := [][]byte{{0, 0, 0x80}, nil}, ""
		for i := range pieces {
			if units = append(units, nil); arrived>>i&1 == 1 {
				units[2+i] = []byte{byte(i + 1), pieces[i]}
			}
			if ^arrived&(2<<i-1) == 0 {
				want += pieces[i : i+1]
			}
		}
		d := fineDecoder{stream: []byte("the last frame's")}
		if base := d.take(units); string(d.stream) != want || len(base) < 2 {
			t.Errorf("with %04b: got %q and %d other units, want %q", arrived, d.stream, len(base), want)
		}
	}
}

// In a two-state chain, a piece follows one that arrived with the chance of staying in the good state.
func TestExpectedGainAllowsForBursts(t *testing.T) {
	const fails, recovers = 0.1, 0.3
	loss := rope.Loss{Own: fails / (fails + recovers), Above: 1 - recovers}
	got := expectedGain([]piece{{gain: 5, Loss: loss}, {gain: 3, Loss: loss}, {gain: 2, Loss: loss}})
	if want := 0.75 * (5 + 0.9*(3+0.9*2)); !(math.Abs(got-want) <= 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}
