package video

import "github.com/vidsim/vidsim/video/internal/h263"

// bitWorth returns the squared error that a bit buys at a quantizer, by the
// rule of Sullivan and Wiegand (1998) for H.263.
func bitWorth(quantizer float64) float64 { return h263.BitWorthFactor * quantizer * quantizer }

// leastIntraBits is fewer than any intra macroblock takes: its six DC levels and its header.
const leastIntraBits = 58

// bestMode returns the mode with the least expected error plus the worth of
// its bits. left is the vector that the macroblock's own is coded against.
func (c *candidates) bestMode(block, quantizer int, left h263.Vector) h263.Mode {
	worth := bitWorth(float64(quantizer))
	score := func(mode h263.Mode, extraBits int) float64 {
		coding, drift := c.errors(block, mode, quantizer)
		return coding + c.persistence*drift + worth*float64(c.codec.Trial(block, mode, quantizer).Bits+extraBits)
	}
	best, least := h263.Skip, score(h263.Skip, 0)
	if inter := score(h263.Inter, h263.VectorBits(c.codec.Vectors()[block], left)); inter < least {
		best, least = h263.Inter, inter
	}
	// Intra coding leaves about as much error as inter, so it can win only on bits and drift.
	coding, _ := c.errors(block, h263.Inter, quantizer)
	if least-coding > worth*leastIntraBits && score(h263.Intra, 0) < least {
		best = h263.Intra
	}
	return best
}
