package kernels

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

// cosines[u][x] is the orthonormal DCT basis.
var cosines = func() (basis [8][8]float64) {
	for u := range basis {
		for x := range basis[u] {
			if basis[u][x] = math.Cos(float64((2*x+1)*u)*math.Pi/16) / 2; u == 0 {
				basis[u][x] /= math.Sqrt2
			}
		}
	}
	return basis
}()

// exactDCT is the transform by its definition.
func exactDCT(block [64]float64, inverse bool) [64]float64 {
	for range 2 {
		var transposed [64]float64
		for i := range transposed {
			for k := range 8 {
				weight := cosines[i/8][k]
				if inverse {
					weight = cosines[k][i/8]
				}
				transposed[i] += weight * block[8*(i%8)+k]
			}
		}
		block = transposed
	}
	return block
}

func roundInto(x, low, high float64) float64 { return min(max(math.Floor(x+0.5), low), high) }

// inverseErrors runs the procedure of Annex A, with its own generator, on
// samples from -low to high, and returns each pixel's error statistics.
func inverseErrors(low, high int, sign float64) (peak float64, mean, meanSquare [64]float64) {
	const blocks = 10000
	state := uint32(1)
	for range blocks {
		var samples [64]float64
		for i := range samples {
			state = state*1103515245 + 12345
			samples[i] = sign * float64(int(float64(state&0x7ffffffe)/0x7fffffff*float64(low+high+1))-low)
		}
		coefficients, ours := exactDCT(samples, false), [64]int32{}
		for i, c := range coefficients {
			coefficients[i] = roundInto(c, -2048, 2047)
			ours[i] = int32(coefficients[i])
		}
		inverseDCT(&ours, 0xff)
		for i, exact := range exactDCT(coefficients, true) {
			e := roundInto(float64(ours[i]), -256, 255) - roundInto(exact, -256, 255)
			peak, mean[i], meanSquare[i] = max(peak, math.Abs(e)), mean[i]+e/blocks, meanSquare[i]+e*e/blocks
		}
	}
	return peak, mean, meanSquare
}

func TestInverseDCTMeetsAnnexA(t *testing.T) {
	for _, span := range [][2]int{{256, 255}, {5, 5}, {300, 300}} {
		for _, sign := range []float64{1, -1} {
			peak, mean, meanSquare := inverseErrors(span[0], span[1], sign)
			var overallMean, overallSquare float64
			for i := range mean {
				if !(math.Abs(mean[i]) <= 0.015) || meanSquare[i] > 0.06 {
					t.Errorf("%v, pixel %d: mean error %g, mean square %g", span, i, mean[i], meanSquare[i])
				}
				overallMean, overallSquare = overallMean+mean[i]/64, overallSquare+meanSquare[i]/64
			}
			t.Logf("%v: peak error %g, mean %.5f, mean square %.4f", span, peak, overallMean, overallSquare)
			if peak > 1 || !(math.Abs(overallMean) <= 0.0015) || overallSquare > 0.02 {
				t.Error("outside the limits of Annex A")
			}
		}
	}
	var zeros [64]int32
	if inverseDCT(&zeros, 0xff); zeros != [64]int32{} {
		t.Error("zeros in must give zeros out")
	}
}

func TestInverseDCTShortcutsChangeNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var block, transposed, want [64]int32
		var rows uint8
		for at, c := range rapid.MapOfN(rapid.IntRange(0, 63), rapid.Int32Range(-2048, 2047), 0, 4).Draw(t, "coefficients") {
			block[at], rows = c, rows|1<<(at/8)
		}
		for i := range 8 {
			inverseLine(&transposed, i, (*[8]int32)(block[8*i:]), rowShift)
		}
		for i := range 8 {
			inverseLine(&want, i, (*[8]int32)(transposed[8*i:]), columnShift)
		}
		if inverseDCT(&block, rows); block != want {
			t.Fatalf("got %v, want %v", block, want)
		}
	})
}

func TestForwardDCTMatchesItsDefinition(t *testing.T) {
	random := newRandom(1)
	for trial := range 500 {
		var samples [64]float32
		var exact [64]float64
		for i := range samples {
			if exact[i] = float64(random.IntN(511) - 255); trial < 64 { // the extreme of each coefficient
				exact[i] = math.Copysign(255, cosines[trial/8][i/8]*cosines[trial%8][i%8])
			}
			samples[i] = float32(exact[i])
		}
		var s Spectrum
		TransformFloats(&s, samples[:], 8)
		exact = exactDCT(exact, false)
		for i, c := range s {
			if want := CoefficientUnit * exact[zigzag[i]]; !(math.Abs(float64(c)-want) <= 0.51) {
				t.Fatalf("block %d, coefficient %d is %d, want %.2f", trial, i, c, want)
			}
		}
	}
}
