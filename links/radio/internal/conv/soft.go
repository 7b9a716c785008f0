package conv

import "math"

// softSteps is how many steps of Soft make one unit of log-likelihood ratio.
const softSteps = 10

// Hear returns the log-likelihood ratio of a 0 sent by BPSK, or on one axis of
// Gray-coded QPSK, to a receiver that knows the channel. The SNR is for this
// bit, with its fade, and the noise is a standard normal draw.
func Hear(snr, noise float64) float64 { return 4*snr + math.Sqrt(8*snr)*noise }

// Quantize returns the evidence of a bit, given the ratio that favours its true value.
func Quantize(ratio float64, bit uint8) int16 {
	// The offset makes truncation round to the nearest step.
	steps := int(softSteps*ratio+MostSoft+1.5) - MostSoft - 1
	if ratio > MostSoft {
		steps = MostSoft // the conversion may have overflowed
	}
	return int16(max(-MostSoft, min(MostSoft, steps))) * (1 - 2*int16(bit))
}
