package h263file

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A rateControl takes a frame's bits to be its type's complexity over its
// coarseness, and picks the one coarseness at which the next second or so would
// leave no debt. Coarseness is a quantizer that may be fractional; beyond the
// greatest quantizer, it only makes bits dearer in the choice of modes.
type rateControl struct {
	Settings
	frameBits    float64
	second       int // in frames
	intra, inter float64
	last         float64 // coarseness
	debt         float64 // bits spent beyond the rate
}

const (
	firstCoarseness = 10
	mostCoarseness  = 8 * h263.MaxQuantizer
	// firstInterShare guesses a P frame's size from the I frame's until one is coded.
	firstInterShare = 0.25
	// newsWeight is that of the latest P frame in their complexity.
	newsWeight = 0.25
)

func newRateControl(s Settings, rate picture.FrameRate) *rateControl {
	const fewestFrames = 4
	return &rateControl{
		Settings: s, frameBits: float64(s.Rate) / rate.PerSecond(),
		second: max(int(math.Ceil(rate.PerSecond())), fewestFrames), last: firstCoarseness,
	}
}

// foresee measures the coming I frame, given its size at any quantizer.
func (c *rateControl) foresee(size func(quantizer int) sim.Size) {
	c.intra = size(nearestQuantizer(c.last)).Bits() * c.last
	if c.inter == 0 {
		c.inter = firstInterShare * c.intra
	}
}

// horizon returns the frame by which the debt should be paid. That is an I
// frame if one is near, so that each plan covers whole groups of pictures.
func (c *rateControl) horizon(n int) int {
	end := n + c.second
	if c.KeyInterval > 0 {
		end += min((c.KeyInterval-end%c.KeyInterval)%c.KeyInterval, c.second)
	}
	return min(end, c.Frames)
}

func (c *rateControl) coarseness(n int) float64 {
	complexity, budget := 0.0, -c.debt
	for frame, end := n, c.horizon(n); frame < end; frame++ {
		if budget += c.frameBits; c.isKey(frame) {
			complexity += c.intra
		} else {
			complexity += c.inter
		}
	}
	return min(max(complexity/max(budget, 1), 1), mostCoarseness)
}

func (c *rateControl) spent(n int, coarseness float64, size sim.Size) {
	// A still scene may save up no more than a second's bits for what follows.
	c.debt = max(c.debt+size.Bits()-c.frameBits, -c.frameBits*float64(c.second))
	c.last = coarseness
	if complexity := size.Bits() * coarseness; c.isKey(n) {
		c.intra = complexity
	} else {
		c.inter += newsWeight * (complexity - c.inter)
	}
}
