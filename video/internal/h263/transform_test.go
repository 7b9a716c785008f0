package h263

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/video/internal/kernels"
)

// exactInverse is the inverse transform by its definition (6.2.4).
func exactInverse(coefficients [64]float64) (samples [64]float64) {
	var basis [8][8]float64 // by frequency and place
	for i := range 64 {
		u, x := float64(i/8), float64(i%8)
		basis[i/8][i%8] = math.Sqrt(min(u+1, 2)/8) * math.Cos((2*x+1)*u*math.Pi/16)
	}
	for at, c := range coefficients {
		for i := range samples {
			samples[i] += c * basis[at/8][i/8] * basis[at%8][i%8]
		}
	}
	return samples
}

func TestQuantizationMatchesPlainDivision(t *testing.T) {
	random := newRandom(2)
	for trial := range 2000 {
		mode, quantizer := Inter+Mode(trial%2), 1+random.IntN(MaxQuantizer)
		var samples [64]float32
		offset, spread := 255*random.Float64(), math.Pow(200, random.Float64())
		for i := range samples {
			samples[i] = float32(min(max(offset+spread*random.NormFloat64(), -255), 255))
		}
		var s kernels.Spectrum
		var got levels
		p := pricer{mode: mode}
		p.begin(false)
		kernels.TransformFloats(&s, samples[:], 8)
		p.quantize(&got, &s, quantizer, true)
		for i := firstEvent(mode); i < 64; i++ {
			c := float64(s[i]) / coefficientUnit
			magnitude := math.Abs(c)
			if mode == Inter {
				magnitude = max(0, magnitude-float64(quantizer)/2)
			}
			want := int16(math.Copysign(min(math.Floor(magnitude/float64(2*quantizer)), 127), c))
			if present := got.present>>i&1 == 1; present != (want != 0) || present && got.values[i] != want {
				t.Fatalf("mode %d, quantizer %d: %v gave %d (present: %v), want %d", mode, quantizer, c, got.values[i], present, want)
			}
		}
	}
}

// zigzag maps the order of transmission to raster order (5.4.2).
var zigzag = [64]uint8{
	0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5,
	12, 19, 26, 33, 40, 48, 41, 34, 27, 20, 13, 6, 7, 14, 21, 28,
	35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51,
	58, 59, 52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
}
