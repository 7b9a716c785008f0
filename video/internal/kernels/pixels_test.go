package kernels

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func cloned(w Window) Window { return Window{slices.Clone(w.Pixels), w.Stride} }

func TestComparisonsMatchPlainSums(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		a, b := randomWindow(random, side, side), randomWindow(random, side, side)
		var (
			block             [area]uint8
			absolute, squared int
		)
		for i := range block {
			block[i] = uint8(a.pixel(i%side, i/side))
			difference := int(block[i]) - b.pixel(i%side, i/side)
			absolute, squared = absolute+max(difference, -difference), squared+difference*difference
		}
		limit := random.IntN(2*absolute + 1)
		if got, twin := SAD(&block, b, limit), sadTwin(&block, b, limit); got != min(absolute, limit) || twin != got {
			t.Fatalf("SAD is %d, and %d by the twin; want %d, limited to %d", got, twin, absolute, limit)
		}
		if got, twin := SquaredError(a, b), squaredErrorTwin(a, b); got != squared || twin != squared {
			t.Fatalf("the squared error is %d, and %d by the twin; want %d", got, twin, squared)
		}
	})
}

func TestPredictMatchesItsTwin(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		size, right, down := 8<<random.IntN(2), random.IntN(2), random.IntN(2)
		src, got := randomWindow(random, size+right, size+down), randomWindow(random, size, size)
		want := cloned(got)
		Predict(got, src, size, right, down)
		predictTwin(want, src, size, right, down)
		if !bytes.Equal(got.Pixels, want.Pixels) {
			t.Fatalf("side %d, right %d, down %d: got %v, want %v", size, right, down, got, want)
		}
	})
}

func TestTransformsMatchTheirTwins(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		var got, want Spectrum
		source, prediction := randomWindow(random, 8, 8), randomWindow(random, 8, 8)
		TransformResidual(&got, source, prediction)
		if transformResidualTwin(&want, source, prediction); got != want {
			t.Fatalf("of pixels: got %v, want %v", got, want)
		}
		samples := make([]float32, 7*side+8)
		fill(random, samples)
		TransformFloats(&got, samples, side)
		if transformFloatsTwin(&want, samples, side); got != want {
			t.Fatalf("of floats: got %v, want %v", got, want)
		}
	})
}

// Some of these coefficients overflow, as those of a damaged stream may.
func TestAddInverseMatchesItsTwin(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		var coefficients [64]int16
		limit := 1 << random.IntN(12)
		for range 1 << random.IntN(8) {
			coefficients[random.IntN(64)] = int16(random.IntN(2*limit) - limit)
		}
		got := randomWindow(random, 8, 8)
		want := cloned(got)
		AddInverse(got, &coefficients)
		if addInverseTwin(want, &coefficients); !bytes.Equal(got.Pixels, want.Pixels) {
			t.Fatalf("%v: got %v, want %v", coefficients, got, want)
		}
	})
}

func TestSimilarityMatchesItsTwin(t *testing.T) {
	check(t, func(t *rapid.T, random *rand.Rand) {
		cells := 2 + random.IntN(20)
		a, b := randomWindow(random, Cell*cells, 2*Cell), randomWindow(random, Cell*cells, 2*Cell)
		rows := [2][]Moments{make([]Moments, cells), make([]Moments, cells)}
		for y, row := range rows {
			CellMoments(row, a.At(0, Cell*y), b.At(0, Cell*y))
			for x, got := range row {
				if want := cellMomentsTwin(a.At(Cell*x, Cell*y), b.At(Cell*x, Cell*y)); got != want {
					t.Fatalf("cell %d: got %v, want %v", x, got, want)
				}
			}
		}
		if got, want := Similarity(rows[0], rows[1]), similarityTwin([group]float64{}, rows[0], rows[1]); got != want {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestAWindowThatIsTooShortPanics(t *testing.T) {
	whole := Window{make([]uint8, area), side}
	short := whole.At(1, 0)
	var b Block
	for name, overrun := range map[string]func(){
		"SAD":          func() { SAD(new([area]uint8), short, 1<<20) },
		"SquaredError": func() { SquaredError(whole, short) },
		"Predict":      func() { Predict(whole, whole, side, 1, 0) },
		"AddInverse":   func() { AddInverse(short.At(8, 8), new([64]int16)) },
		"Interpolate":  func() { Interpolate(&b.Mean, b.Variance[:], side, 0, 1, 1) },
		"Settle":       func() { Settle(b.Mean[1:], side, &b.Variance) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("it went past the end")
				}
			}()
			overrun()
		})
	}
}
