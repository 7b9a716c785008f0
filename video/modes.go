package video

import "github.com/vidsim/vidsim/video/internal/h263"

// bitWorth returns the squared error that a bit buys at a quantizer, by the
// rule of Sullivan and Wiegand (1998) for H.263.
func bitWorth(quantizer float64) float64 { return h263.BitWorthFactor * quantizer * quantizer }

// leastIntraBits is fewer than any intra macroblock takes: its six DC levels and its header.
const leastIntraBits = 58

// bestMode returns the mode with the least weighted expected error plus worth for
// each bit. left is the vector that the macroblock's own is coded against. The quantizer
// comes back as h263.NoLevels if one of less than full weight does best with its vector alone.
func (c *candidates) bestMode(block, quantizer int, worth float64, left h263.Vector) (h263.Mode, int) {
	worth /= c.weights[block]
	score := func(mode h263.Mode, quantizer, extraBits int) float64 {
		coding, drift := c.errors(block, mode, quantizer)
		return coding + c.persistence*drift + worth*float64(c.trial(block, mode, quantizer).Bits+extraBits)
	}
	best, chosen, least := h263.Skip, quantizer, score(h263.Skip, quantizer, 0)
	vectorBits := h263.VectorBits(c.codec.Vectors()[block], left)
	if inter := score(h263.Inter, quantizer, vectorBits); inter < least {
		best, least = h263.Inter, inter
	}
	if c.weights[block] < 1 {
		if moved := score(h263.Inter, h263.NoLevels, vectorBits); moved <= least {
			best, chosen, least = h263.Inter, h263.NoLevels, moved
		}
	}
	// Intra coding leaves about as much error as inter, so it can win only on bits and drift.
	coding, _ := c.errors(block, h263.Inter, quantizer)
	if least-coding > worth*leastIntraBits && score(h263.Intra, quantizer, 0) < least {
		return h263.Intra, quantizer
	}
	return best, chosen
}

func (c *candidates) trial(block int, mode h263.Mode, quantizer int) h263.Trial {
	if quantizer == h263.NoLevels && mode == h263.Inter {
		return c.codec.TrialNoLevels(block)
	}
	return c.codec.Trial(block, mode, quantizer)
}

// refreshed returns the mode that a forced update leaves a macroblock, and the vector that it then has.
func (c *candidates) refreshed(block int, mode h263.Mode, quantizer int) (h263.Mode, h263.Vector) {
	switch {
	case mode != h263.Inter:
		return mode, h263.Vector{}
	case quantizer != h263.NoLevels && c.codec.RefreshDue(block):
		return h263.Intra, h263.Vector{}
	}
	return mode, c.codec.Vectors()[block]
}
