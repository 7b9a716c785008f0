// Package fading holds the random gains of a flat radio channel. Each has a mean power of 1.
package fading

import (
	"math"
	"math/rand/v2"
)

// Rice is the distribution of a gain that is a steady part plus a scattered,
// complex Gaussian one. Its value is the scattered share of the power.
type Rice float64

// The two extremes.
const (
	Steady   Rice = 0
	Rayleigh Rice = 1
)

// WithFactor returns the distribution whose steady part has k times the scattered power.
func WithFactor(k float64) Rice { return Rice(1 / (1 + k)) }

// Gain adds the steady part to a scattered one of unit power.
func (r Rice) Gain(scattered complex128) complex128 {
	spread := math.Sqrt(float64(r))
	return complex(r.steady()+spread*real(scattered), spread*imag(scattered))
}

func (r Rice) steady() float64 { return math.Sqrt(1 - float64(r)) }

// Power returns the power of a gain.
func Power(gain complex128) float64 { return real(gain)*real(gain) + imag(gain)*imag(gain) }

// Draw returns the power of an independent fade.
func (r Rice) Draw(random *rand.Rand) float64 {
	switch r {
	case Steady:
		return 1
	case Rayleigh:
		return random.ExpFloat64()
	}
	return Power(r.Gain(complex(random.NormFloat64()/math.Sqrt2, random.NormFloat64()/math.Sqrt2)))
}

// Depth is the variance of the power: the "amount of fading".
func (r Rice) Depth() float64 { return float64(r * (2 - r)) }

// Exponent returns -ln E[exp(-snr × power)]. Chernoff's bound on confusing two
// words that differ in d independently faded bits is exp(-d × Exponent).
func (r Rice) Exponent(snr float64) float64 {
	scattered := snr * float64(r)
	return math.Log1p(scattered) + (snr-scattered)/(1+scattered)
}

// Tilted returns the distribution and the mean of the power once its density
// has been weighted by exp(-snr × power).
func (r Rice) Tilted(snr float64) (shape Rice, mean float64) {
	shrink := 1 / (1 + snr*float64(r))
	scattered := float64(r) * shrink
	mean = scattered + float64(1-r)*shrink*shrink
	return Rice(scattered / mean), mean
}

// LogConfusion returns the logarithm of the exact probability of confusing two
// words that differ in some independently faded BPSK bits, by Craig's integral
// (Simon and Alouini 2005, chapter 13). For one bit, that is the bit error rate.
func (r Rice) LogConfusion(snr float64, distance int) float64 {
	const nodes = 64
	bound, sum := r.Exponent(snr), 0.0
	for i := range nodes {
		sine := math.Sin((float64(i) + 0.5) * math.Pi / (2 * nodes))
		sum += math.Exp(float64(distance) * (bound - r.Exponent(snr/(sine*sine))))
	}
	// Where the sum underflows, the bound alone is as good as zero.
	return math.Log(max(sum, math.SmallestNonzeroFloat64*4*nodes)/(2*nodes)) - float64(distance)*bound
}

// Stratum maps the unit interval to amplitudes, most finely to the deep fades,
// which are rare but cause most errors. Weights are in proportion to probability.
func (r Rice) Stratum(place float64) (amplitude, weight float64) {
	scattered, steady := float64(r), r.steady()
	least, most := max(0, steady-5*math.Sqrt(scattered)), steady+4*math.Sqrt(scattered)
	amplitude = least + (most-least)*place*place
	off := amplitude - steady
	return amplitude, place * amplitude * math.Exp(-off*off/scattered) * scaledBesselI0(2*amplitude*steady/scattered)
}

// Angle maps the unit interval to the phases of a gain of a given amplitude. The weights have a mean of 1.
func (r Rice) Angle(amplitude, place float64) (angle, weight float64) {
	focus := 2 * amplitude * r.steady() / float64(r)
	widest := min(math.Pi, 5/math.Sqrt(focus))
	angle = widest * (2*place - 1)
	return angle, widest / math.Pi * math.Exp(focus*(math.Cos(angle)-1)) / scaledBesselI0(focus)
}

// scaledBesselI0 returns exp(-x) I₀(x).
func scaledBesselI0(x float64) float64 {
	if x > 30 {
		return (1 + 1/(8*x) + 9/(128*x*x)) / math.Sqrt(2*math.Pi*x)
	}
	sum := 1.0
	for k, term := 1.0, 1.0; term > 1e-9*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum * math.Exp(-x)
}
