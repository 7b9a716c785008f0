package audit

import (
	"math/rand/v2"
	"testing"
)

// The decoder here only notes what it is given, so its verdict is its whole history.
func TestSharedDecodersSeeEachViewersOwnHistory(t *testing.T) {
	const frames = 12
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		decoders, verdicts := 0, 0
		s := sharing[*string, string]{
			fresh:  func() (*string, error) { decoders++; return new(string), nil },
			decode: func(d *string, r received) error { *d += string(r.units[0]); return nil },
			judge:  func(d *string, _ int) (string, error) { verdicts++; return *d, nil },
		}
		viewers := make([]*viewer[*string, string], 1+random.IntN(8))
		for i := range viewers {
			viewers[i] = s.newViewer()
		}
		histories, pasts, wholes := make([]string, len(viewers)), map[string]bool{}, map[string]bool{}
		for left := frames * len(viewers); left > 0; {
			i := random.IntN(len(viewers)) // so that some run far ahead
			if len(histories[i]) == frames {
				continue
			}
			unit := []byte{'a' + byte(random.IntN(12)/11)}
			verdict, _ := viewers[i].take(received{number: len(histories[i]), units: [][]byte{unit}})
			if histories[i] += string(unit); verdict != histories[i] {
				t.Fatalf("seed %d: a viewer that had %s was judged on %s", seed, histories[i], verdict)
			}
			unit[0], pasts[verdict], left = '?', true, left-1
		}
		for _, history := range histories {
			wholes[history] = true
		}
		if decoders != len(wholes) || verdicts != len(pasts) {
			t.Fatalf("seed %d: %d decoders for %d histories, and %d verdicts for %d pictures", seed, decoders, len(wholes), verdicts, len(pasts))
		}
	}
}
