// Package curves says how often a receiver errs at each signal-to-noise ratio.
// SNRs here are plain ratios, for each bit on the air.
package curves

import (
	"math"
	"slices"
)

// Errors describes a receiver's errors as bursts.
type Errors struct {
	// Rate is the rate at which a burst starts, for each bit outside one. A
	// packet of n bits is clean with probability exp(-Rate × AtRisk(n)).
	Rate float64
	// Shelter is how many bits the known end of a long packet saves, by leaving no room for long bursts.
	Shelter float64
	// Span is the mean number of bits from a burst's first wrong one to its
	// last, and Flips how many of them are wrong.
	Span, Flips float64
}

// AtRisk returns how many of a packet's first bits can start a burst. Its form is fitted to measurements.
func (e Errors) AtRisk(bits float64) float64 {
	if bits >= 5*e.Shelter {
		return bits - e.Shelter
	}
	return bits - e.Shelter*math.Tanh(bits/e.Shelter)
}

// A Curve gives Errors for any SNR. It is safe for concurrent use.
type Curve struct {
	// logSNRs rise. Between and beyond them, the logarithm of the rate is linear.
	logSNRs, logRates []float64
	shapes            []Errors // without their rates; nil if bits err one by one
	// cliff, unless zero, replaces all that: all is lost below it, and nothing above.
	cliff float64
}

// mostRate is that of bits that are right half of the time.
const mostRate = math.Ln2

// At returns the errors at an SNR.
func (c *Curve) At(snr float64) Errors {
	e := Errors{Span: 1, Flips: 1}
	if c.cliff > 0 {
		if snr < c.cliff {
			e.Rate = mostRate
		}
		return e
	}
	logSNR := math.Log(max(snr, 1e-30))
	next, _ := slices.BinarySearch(c.logSNRs, logSNR)
	i := max(0, min(next-1, len(c.logSNRs)-2))
	along := (logSNR - c.logSNRs[i]) / (c.logSNRs[i+1] - c.logSNRs[i])
	if c.shapes != nil {
		e = c.shapes[i]
	}
	e.Rate = min(mostRate, math.Exp(c.logRates[i]+along*(c.logRates[i+1]-c.logRates[i])))
	return e
}

// negligibleRate loses one packet of 1500 bytes in 10⁹.
const negligibleRate = 1e-13

// Safe returns an SNR above which errors can be neglected, or infinity.
func (c *Curve) Safe() float64 {
	if c.cliff > 0 {
		return c.cliff
	}
	for snr := 0.01; snr < 1e6; snr *= 1.05 {
		if c.At(snr).Rate < negligibleRate {
			return snr
		}
	}
	return math.Inf(1)
}

// Cliff returns the curve of an ideal code, which fails only below an SNR.
func Cliff(snr float64) *Curve { return &Curve{cliff: snr} }

// Through returns a curve of independent errors through two or more points, in order of SNR.
func Through(snrs, rates []float64) *Curve {
	c := new(Curve)
	for i, snr := range snrs {
		c.logSNRs, c.logRates = append(c.logSNRs, math.Log(snr)), append(c.logRates, math.Log(rates[i]))
	}
	return c
}

// RateOf returns the Rate at which a span of some bits has an error with a given probability.
func RateOf(probability, bits float64) float64 { return -math.Log1p(-probability) / bits }

// grid returns the logarithms of SNRs from -40dB to 60dB, finest where curves bend most.
func grid() (logSNRs []float64) {
	for decibels := -40.0; decibels <= 60; decibels += 0.125 {
		if logSNRs = append(logSNRs, decibels*math.Ln10/10); decibels < -10 || decibels >= 20 {
			decibels += 0.375
		}
	}
	return logSNRs
}
