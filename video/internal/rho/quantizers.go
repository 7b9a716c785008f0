package rho

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// stepMiss is how far a change of quantizer must lower the squared miss to be made.
// DQUANT costs about as many bits as half a level.
const stepMiss = 1.0

// miss returns the squared difference between a block's share and the levels that a quantizer leaves it.
func (b *Block) miss(quantizer int) float64 {
	difference := float64(b.Levels[quantizer]) - b.Share
	return difference * difference
}

// Quantizer returns the coarsest of those that come nearest to the block's share.
func (b *Block) Quantizer() int {
	best := h263.MaxQuantizer
	for q := best - 1; q >= 1; q-- {
		if b.miss(q) < b.miss(best) {
			best = q
		}
	}
	return best
}

// A Fitter chooses the quantizers of a GOB's macroblocks.
type Fitter struct {
	// before holds, for each block and each of its quantizers, the best for the block before.
	before     [][h263.MaxQuantizer + 1]uint8
	quantizers []int
}

// Fit returns the quantizers that come nearest to the blocks' shares while each is
// within DQUANT's reach of the one before. They hold until the next call.
func (f *Fitter) Fit(blocks []*Block) []int {
	f.before = slices.Grow(f.before[:0], len(blocks))[:len(blocks)]
	f.quantizers = slices.Grow(f.quantizers[:0], len(blocks))[:len(blocks)]
	var costs [h263.MaxQuantizer + 1]float64
	for i, b := range blocks {
		previous := costs
		for q := 1; q <= h263.MaxQuantizer; q++ {
			from, least := q, previous[q]
			for p := min(q+h263.MaxStep, h263.MaxQuantizer); p >= max(q-h263.MaxStep, 1); p-- {
				if cost := previous[p] + stepMiss; cost < least {
					from, least = p, cost
				}
			}
			costs[q], f.before[i][q] = least+b.miss(q), uint8(from)
		}
	}
	last, least := 0, math.Inf(1)
	for q := h263.MaxQuantizer; q >= 1; q-- {
		if costs[q] < least {
			last, least = q, costs[q]
		}
	}
	for i := len(blocks) - 1; i >= 0; i-- {
		f.quantizers[i], last = last, int(f.before[i][last])
	}
	return f.quantizers
}
