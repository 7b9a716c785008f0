package kernels

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

func newRandom(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 263)) }

// check runs a property with many seeds.
func check(t *testing.T, property func(*rapid.T, *rand.Rand)) {
	t.Helper()
	rapid.Check(t, func(t *rapid.T) {
		random := newRandom(rapid.Uint64().Draw(t, "seed"))
		for range 5 {
			property(t, random)
		}
	})
}

// randomWindow ends with its last pixel. Half are of extremes, where sums overflow and rounding shows.
func randomWindow(random *rand.Rand, width, height int) Window {
	stride := width + random.IntN(20)
	w, values := Window{make([]uint8, (height-1)*stride+width), stride}, [][]uint8{nil, nil, nil, {0}, {255}, {0, 1, 254, 255}}[random.IntN(6)]
	for i := range w.Pixels {
		if w.Pixels[i] = uint8(random.Uint32()); values != nil {
			w.Pixels[i] = values[random.IntN(len(values))]
		}
	}
	return w
}

func (w Window) pixel(x, y int) int { return int(w.Pixels[y*w.Stride+x]) }

// fill draws values within ±255, at a scale from far below a level to far above.
func fill(random *rand.Rand, values []float32) {
	scale := math.Pow(10, 3-random.ExpFloat64()*3)
	for i := range values {
		values[i] = float32(min(max(scale*random.NormFloat64(), -255), 255))
	}
}

func randomBlock(random *rand.Rand) (b Block) {
	fill(random, b.Mean[:])
	fill(random, b.Variance[:])
	for i, deviation := range b.Variance {
		b.Variance[i] *= deviation
	}
	return b
}

func near(got float32, want float64) bool {
	return math.Abs(float64(got)-want) <= 1e-5*math.Abs(want)+1e-30
}
