package sim_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/vidsim/vidsim/sim"
)

const draws = 20_000

func uniforms(random *rand.Rand) []float64 {
	values := make([]float64, draws)
	for i := range values {
		values[i] = random.Float64()
	}
	return values
}

func TestAStreamIgnoresTheOthers(t *testing.T) {
	alone := uniforms(sim.NewEngine(7, 3).Stream("a"))
	busy := sim.NewEngine(7, 3)
	uniforms(busy.Stream("b"))
	if !slices.Equal(alone, uniforms(busy.Stream("a"))) {
		t.Error("using one stream changed another")
	}
}

func TestStreamsAreUniformAndUncorrelated(t *testing.T) {
	// Neighbouring and swapped keys, which a weak derivation would tie together.
	keys := []struct {
		seed uint64
		run  int
		name string
	}{{1, 1, "a"}, {1, 2, "a"}, {2, 1, "a"}, {1, 1, "b"}, {1, 1, "a\x00"}, {1, 1, ""}, {0, 0, ""}, {1, 11, ""}, {1, 1, "1"}, {1<<32 + 1, 1, "a"}}
	limit := 4.5 / math.Sqrt(draws)
	var earlier [][]float64
	for _, key := range keys {
		values := uniforms(sim.NewEngine(key.seed, key.run).Stream(key.name))
		if mean := stat.Mean(values, nil); !(math.Abs(mean-0.5) <= limit/math.Sqrt(12)) {
			t.Errorf("%v has mean %v", key, mean)
		}
		for i, other := range earlier {
			if r := stat.Correlation(values, other, nil); !(math.Abs(r) <= limit) {
				t.Errorf("%v and %v have correlation %v", key, keys[i], r)
			}
		}
		earlier = append(earlier, values)
	}
}
