package optimize

import (
	"math/bits"

	"github.com/vidsim/vidsim/sim"
)

// A LossCurve gives the probability that a packet has not arrived a given time
// after it left. It never rises with that time.
type LossCurve struct {
	// Values holds the probability after 0, 1, 2 and more Steps.
	Values []float64
	shift  uint // the step is a power of two, which spares the search a division
}

// curveStepBits gives a curve between 128 and 256 steps.
const curveStepBits = 8

// NewLossCurve returns a curve of zeros that reaches as far as span.
func NewLossCurve(span sim.Time) *LossCurve {
	shift := uint(max(0, bits.Len64(uint64(span))-curveStepBits))
	return &LossCurve{Values: make([]float64, span>>shift+1), shift: shift}
}

// Step returns the time between Values.
func (c *LossCurve) Step() sim.Time { return 1 << c.shift }

// At returns the value at the last step not after slack.
func (c *LossCurve) At(slack sim.Time) float64 {
	if slack < 0 {
		return 1
	}
	return c.Values[min(int(slack>>(c.shift&63)), len(c.Values)-1)]
}
