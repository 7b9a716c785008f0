package rope

import (
	"math"
	"math/rand/v2"
	"testing"
)

// Averaging n times is the binomial filter, whose squared taps sum to C(2n,n) / 4^n.
func TestWhiteNoiseFadesAsUnderABinomialFilter(t *testing.T) {
	white := moments{1.0 / 2, 3.0 / 8}
	noise, want := texture{power: 1, across: white, down: white}, 1.0
	for n := 1.0; n <= 50; n++ {
		noise.average(&noise.across, &noise.down)
		noise.average(&noise.down, &noise.across)
		if want *= (2*n - 1) / (2 * n); !(math.Abs(noise.power/(want*want)-1) <= 1e-9) {
			t.Fatalf("after %v diagonal half pixels, %v of the variance is left; want %v", n, noise.power, want*want)
		}
	}
}

func TestAWaveFadesByItsFrequency(t *testing.T) {
	for _, period := range []float64{2, 3, 5, math.Inf(1)} {
		var b Block
		for i := range b.Mean { // each row has its own phase, so that edges even out
			b.Mean[i] = float32(math.Sin(2*math.Pi*float64(i%side)/period + math.Pi*float64(i/side)/side))
		}
		wave, want := textureOf(&b), math.Pow(math.Cos(math.Pi/period), 2)
		for range 3 {
			if got := wave.average(&wave.across, &wave.down); !(math.Abs(got-want) <= 2e-3) {
				t.Errorf("a period of %v pixels keeps %v of its variance; want %v", period, got, want)
			}
		}
	}
}

func TestAveragingNeverAddsVarianceOrFails(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 5))
	for range 200 {
		var b Block
		for range 1 << r.IntN(10) {
			b.Mean[r.IntN(area)] = float32(r.NormFloat64() * math.Pow(10, 2-8*r.Float64()))
		}
		x := textureOf(&b)
		for range 500 {
			along, other := &x.across, &x.down
			if r.IntN(2) == 0 {
				along, other = other, along
			}
			if share := x.average(along, other); !(share > 0 && share <= 1 && along.first >= 0 && along.second >= 0) {
				t.Fatalf("the share is %v, leaving %+v", share, x)
			}
		}
	}
}
