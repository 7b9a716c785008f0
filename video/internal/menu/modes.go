package menu

import "github.com/vidsim/vidsim/video/internal/h263"

// bestMode returns the mode with the least weighted expected error plus worth for
// each bit. left is the vector that the macroblock's own is coded against. The quantizer
// comes back as h263.NoLevels if one of less than full weight does best with its vector alone.
func (l *baseLayer) bestMode(block, quantizer int, worth float64, left h263.Vector) (h263.Mode, int) {
	worth /= l.weights[block]
	score := func(mode h263.Mode, quantizer, extraBits int) float64 {
		coding, drift := l.errors(block, mode, quantizer)
		return coding + l.frame.Persistence*drift + worth*float64(l.trial(block, mode, quantizer).Bits+extraBits)
	}
	best, chosen, least := h263.Skip, quantizer, score(h263.Skip, quantizer, 0)
	vectorBits := h263.VectorBits(l.codec.Vectors()[block], left)
	if inter := score(h263.Inter, quantizer, vectorBits); inter < least {
		best, least = h263.Inter, inter
	}
	if l.weights[block] < 1 {
		if moved := score(h263.Inter, h263.NoLevels, vectorBits); moved <= least {
			best, chosen, least = h263.Inter, h263.NoLevels, moved
		}
	}
	// Intra coding leaves about as much error as inter, so it can win only on bits and drift.
	coding, _ := l.errors(block, h263.Inter, quantizer)
	if least-coding > worth*h263.LeastIntraBits && score(h263.Intra, quantizer, 0) < least {
		return h263.Intra, quantizer
	}
	return best, chosen
}

func (l *baseLayer) trial(block int, mode h263.Mode, quantizer int) h263.Trial {
	if quantizer == h263.NoLevels && mode == h263.Inter {
		return l.codec.TrialNoLevels(block)
	}
	return l.codec.Trial(block, mode, quantizer)
}

// refreshed returns the mode that a forced update leaves a macroblock, and the vector that it then has.
func (l *baseLayer) refreshed(block int, mode h263.Mode, quantizer int) (h263.Mode, h263.Vector) {
	switch {
	case mode != h263.Inter:
		return mode, h263.Vector{}
	case quantizer != h263.NoLevels && l.codec.RefreshDue(block):
		return h263.Intra, h263.Vector{}
	}
	return mode, l.codec.Vectors()[block]
}
