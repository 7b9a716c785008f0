package fading

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// below is the Rician distribution of power, as a Poisson mixture of chi-squared ones.
func below(k, power float64) (p float64) {
	for n, weight := 0.0, math.Exp(-k); n < 60; n, weight = n+1, weight*k/(n+1) {
		p += weight * distuv.ChiSquared{K: 2 + 2*n}.CDF(2*(k+1)*power)
	}
	return p
}

// crossings is Rice's rate of upward crossings of a level of power, for each Doppler cycle.
func crossings(k, power float64) float64 {
	bessel, x := 0.0, 2*math.Sqrt(k*(k+1)*power)
	for i := range 100 {
		bessel += math.Exp(x*math.Cos(math.Pi*(float64(i)+0.5)/100)) / 100
	}
	return math.Sqrt(2*math.Pi*(k+1)*power) * math.Exp(-k-(k+1)*power) * bessel
}

func TestDopplerEnvelopeAndCrossings(t *testing.T) {
	const cycles, perCycle = 20_000, 150
	for k, levels := range map[float64][]float64{0: {0.01, 0.1, 0.5, 1, 3}, 5: {0.2, 0.5, 1, 2}} {
		d, rice := NewDoppler(seeded()), WithFactor(k)
		under, crossed, previous := make([]float64, len(levels)), make([]float64, len(levels)), 1.0
		for i := range cycles * perCycle {
			power := Power(rice.Gain(d.At(float64(i) / perCycle)))
			for j, level := range levels {
				if power < level {
					under[j]++
				} else if previous < level {
					crossed[j]++
				}
			}
			previous = power
		}
		for j, level := range levels {
			share, rate := under[j]/(cycles*perCycle)/below(k, level), crossed[j]/cycles/crossings(k, level)
			t.Logf("K = %g, power %g: time below %.3f of theory, crossings %.3f", k, level, share, rate)
			if !(math.Abs(share-1) <= 0.05) || !(math.Abs(rate-1) <= 0.05) {
				t.Errorf("K = %g, power %g: more than 5%% from theory", k, level)
			}
		}
	}
}

func TestDopplerAutocorrelationIsBessel(t *testing.T) {
	const samples = 20_000
	d, worst := NewDoppler(seeded()), 0.0
	for lag := 0.0; lag < 5; lag += 0.13 {
		var sum complex128
		for i := range samples {
			sum += d.At(0.37*float64(i)) * cmplx.Conj(d.At(0.37*float64(i)+lag))
		}
		worst = max(worst, cmplx.Abs(sum/samples-complex(math.J0(2*math.Pi*lag), 0)))
	}
	if t.Logf("differs from J0 by up to %.4f", worst); worst > 0.01 {
		t.Fail()
	}
}

func TestProcessesIgnoreWhatWasAskedBefore(t *testing.T) {
	doppler, shadow, random := NewDoppler(seeded()), NewShadow(seeded()), seeded()
	for at := 0.0; at < 300; at += 5 * random.Float64() {
		doppler.At(1000 * random.Float64())
		if doppler.At(at) != NewDoppler(seeded()).At(at) || shadow.At(at) != NewShadow(seeded()).At(at) {
			t.Fatalf("the values at %v differ", at)
		}
	}
}

func TestShadowIsNormalWithExponentialCorrelation(t *testing.T) {
	shadow, values := NewShadow(seeded()), make([]float64, 40_000)
	for i := range values {
		values[i] = shadow.At(float64(i) / 2)
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	if correlation := stat.Correlation(values[2:], values[:len(values)-2], nil); !(math.Abs(mean) <= 0.04) || !(math.Abs(deviation-1) <= 0.03) || !(math.Abs(correlation-1/math.E) <= 0.03) {
		t.Errorf("mean %v, deviation %v, correlation over one length %v", mean, deviation, correlation)
	}
}

func TestStrataWeighToTheDistribution(t *testing.T) {
	for _, k := range []float64{0, 1, 5, 20} {
		under, total := 0.0, 0.0
		for i := range 5000 {
			amplitude, weight := WithFactor(k).Stratum((float64(i) + 0.5) / 5000)
			if total += weight; amplitude*amplitude < 0.4 {
				under += weight
			}
		}
		if got, want := under/total, below(k, 0.4); !(math.Abs(got/want-1) <= 0.01) {
			t.Errorf("K = %g: got %v, want %v", k, got, want)
		}
	}
}
