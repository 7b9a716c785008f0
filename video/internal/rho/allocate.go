// Package rho holds the models of rate control in the rho domain, where rho is
// the number of coefficients that have a level, and bits are linear in it. Equations
// are those of Wang, Kondi, Luthra and Ci, 4G Wireless Video Communications (2009).
package rho

import (
	"math"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// A Block is a macroblock that levels are shared out to.
type Block struct {
	h263.Census
	// Weight is what its error counts for; zero if it is not to be coded.
	Weight float64
	// Share is the number of levels that it has been given.
	Share float64
}

// Claim is its weight's root times its coefficients' standard deviation.
func (b *Block) Claim() float64 { return math.Sqrt(b.Weight * b.Energy / h263.Coefficients) }

// ShareProportionally shares out levels by (11.18), which is best if a block's
// error is its variance divided by its levels, as under a fine uniform quantizer.
func ShareProportionally(blocks []Block, levels float64) {
	total := 0.0
	for i := range blocks {
		total += blocks[i].Claim()
	}
	for i := range blocks {
		if blocks[i].Share = 0; total > 0 {
			blocks[i].Share = levels * blocks[i].Claim() / total
		}
	}
}

// ShareExponentially shares out levels by (11.17), which is best if each level
// takes the same part of a block's error away.
func ShareExponentially(blocks []Block, levels float64) {
	shareByDecay(blocks, levels, fitDecay(blocks, levels))
}

// shareByDecay takes a block's error to fall as exp(-decay * levels). The
// equation gives quiet blocks less than nothing, so it is solved again without them.
func shareByDecay(blocks []Block, levels, decay float64) {
	for i := range blocks { // for now, its logarithm of weighted variance, in levels
		blocks[i].Share = 2 * math.Log(blocks[i].Claim()) / decay
	}
	cutoff := math.Inf(-1)
	for {
		sum, count := 0.0, 0.0
		for i := range blocks {
			if blocks[i].Share > cutoff {
				sum, count = sum+blocks[i].Share, count+1
			}
		}
		next := (sum - levels) / count
		if count == 0 || next <= cutoff {
			break
		}
		cutoff = next
	}
	for i := range blocks {
		if b := &blocks[i]; b.Share > cutoff {
			b.Share -= cutoff
		} else {
			b.Share = 0
		}
	}
}

// fitDecay measures theta/384 of (11.9), at the one quantizer that would give the frame as many levels.
func fitDecay(blocks []Block, levels float64) float64 {
	decay := 1.0 // of no effect if nothing can have a level
	for q := h263.MaxQuantizer; q >= 1; q-- {
		logRatio, count := 0.0, 0.0
		for i := range blocks {
			if b := &blocks[i]; b.Weight > 0 && b.Levels[q] > 0 {
				rounding := float64(b.Levels[q]*q*q) / 3
				logRatio, count = logRatio+math.Log(b.Energy/(b.Zeroed[q]+rounding)), count+float64(b.Levels[q])
			}
		}
		if count > 0 {
			if decay = logRatio / count; count >= levels {
				break
			}
		}
	}
	return decay
}
