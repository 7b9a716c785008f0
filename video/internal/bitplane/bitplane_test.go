package bitplane

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// pair returns a random picture, and one that differs from it by noise of a deviation, clipped.
func pair(random *rand.Rand, size picture.Size, deviation float64) (source, base *picture.Picture) {
	source, base = picture.New(size), picture.New(size)
	for c, plane := range source.Planes() {
		for i := range plane.Pixels {
			plane.Pixels[i] = uint8(64 + random.IntN(128))
			base.Planes()[c].Pixels[i] = uint8(min(max(math.Round(float64(plane.Pixels[i])+deviation*random.NormFloat64()), 0), 255))
		}
	}
	return source, base
}

func randomPair(seed uint64) (source, base *picture.Picture) {
	random := rand.New(rand.NewPCG(seed, 1))
	return pair(random, picture.Size{Width: 16 + random.IntN(12), Height: 16}, math.Exp2(1+7*random.Float64()))
}

func squaredError(a, b *picture.Picture) (sum float64) {
	for c, plane := range a.Planes() {
		for i, pixel := range plane.Pixels {
			difference := float64(pixel) - float64(b.Planes()[c].Pixels[i])
			sum += difference * difference
		}
	}
	return sum
}

// No byte takes any coefficient further from the truth. Pixels are also rounded and clipped, so they
// are held to rising with each 32 bytes, for as long as the error is well above that of rounding.
func TestQualityRisesWithEveryByteKept(t *testing.T) {
	for seed := range uint64(10) {
		source, base := randomPair(seed)
		stream, d := NewEncoder(source.Size()).Encode(source, base, math.MaxInt), NewDecoder(source.Size())
		truth := NewEncoder(source.Size())
		truth.transform(source, base)
		before, errors := make([][64]int16, len(d.blocks)), []float64{}
		for cut := range len(stream) + 1 {
			errors = append(errors, squaredError(source, d.Decode(base, stream[:cut])))
			for i := range before {
				for j, wanted := range truth.left[i] {
					off := func(got int16) float64 { return math.Abs(float64(wanted) - kernels.CoefficientUnit*float64(got)) }
					if now := d.coefficients[i][j]; now != before[i][j] && off(now) >= off(before[i][j]) {
						t.Fatalf("seed %d: byte %d takes a coefficient of %d/8 from %d to %d", seed, cut, wanted, before[i][j], now)
					}
				}
			}
			copy(before, d.coefficients)
			if earlier := cut - 32; earlier >= 0 && errors[earlier] > float64(64*len(d.blocks)) && errors[cut] >= errors[earlier] {
				t.Fatalf("seed %d: the error is %v at %d bytes and %v at %d", seed, errors[earlier], earlier, errors[cut], cut)
			}
		}
		if mse := errors[len(stream)] / float64(64*len(d.blocks)); mse > 0.2 {
			t.Errorf("seed %d: the whole stream leaves a mean squared error of %v", seed, mse)
		}
	}
}

// Gaussian noise needs half a bit a sample for each halving of its variance.
func TestNoiseKeepsItsDistanceFromShannonsBound(t *testing.T) {
	size := picture.Size{Width: 176, Height: 144}
	source, base := pair(rand.New(rand.NewPCG(1, 2)), size, 10)
	samples := size.Width * size.Height * 3 / 2
	for _, bits := range []float64{0.25, 0.5, 1, 2, 3} {
		stream := NewEncoder(size).Encode(source, base, int(bits*float64(samples)/8))
		gain := 10 * math.Log10(squaredError(source, base)/squaredError(source, NewDecoder(size).Decode(base, stream)))
		short := 20*math.Log10(2)*bits - gain
		// Scalar quantizing costs up to 1.53 dB, the signed digits' cells of two widths 0.76,
		// stopping within a plane 1.01, and the flags of each of five planes about 0.3.
		if t.Logf("%v bits a sample: %.2f dB short of the bound", bits, short); short < 0 || short > 1.53+0.76+1.01+5*0.3 || gain < short {
			t.Errorf("%v bits a sample fall %.2f dB short of the bound", bits, short)
		}
	}
}

func TestALimitOnlyCutsAndAPreviewIsWhatEachCutDecodesTo(t *testing.T) {
	for seed := range uint64(30) {
		source, base := randomPair(seed)
		e, random := NewEncoder(source.Size()), rand.New(rand.NewPCG(seed, 3))
		whole := bytes.Clone(e.Encode(source, base, math.MaxInt))
		lengths := []int{0, len(whole), len(whole), random.IntN(len(whole)), random.IntN(len(whole)), random.IntN(9)}
		slices.Sort(lengths)
		shown := 0
		NewDecoder(source.Size()).Preview(base, whole, lengths, func(preview *picture.Picture) {
			cut := e.Encode(source, base, lengths[shown])
			if !bytes.Equal(cut, whole[:lengths[shown]]) || squaredError(preview, NewDecoder(source.Size()).Decode(base, cut)) != 0 {
				t.Errorf("seed %d: a cut at %d bytes differs", seed, lengths[shown])
			}
			shown++
		})
		if shown != len(lengths) {
			t.Errorf("seed %d: %d previews of %d", seed, shown, len(lengths))
		}
	}
}

func TestExtremes(t *testing.T) {
	size := picture.Size{Width: 16, Height: 16}
	white, black, e, d := picture.New(size), picture.New(size), NewEncoder(size), NewDecoder(size)
	for i := range white.Y.Pixels {
		white.Y.Pixels[i], black.Y.Pixels[i] = 255, 0
	}
	if stream := e.Encode(white, white, 100); len(stream) != 0 {
		t.Errorf("no difference takes %d bytes", len(stream))
	}
	for _, p := range [][2]*picture.Picture{{white, black}, {black, white}} {
		if got := squaredError(p[0], d.Decode(p[1], e.Encode(p[0], p[1], 100))); got != 0 {
			t.Errorf("the largest difference leaves an error of %v", got)
		}
	}
	noise, junk := rand.NewChaCha8([32]byte{}), make([]byte, 300)
	for length := range junk {
		_, _ = noise.Read(junk)
		d.Decode(white, junk[:length])
	}
	if got := squaredError(white, d.Decode(white, nil)); got != 0 {
		t.Errorf("after junk, an empty stream changes the picture by %v", got)
	}
}
