package h263

import (
	"math"
	"math/bits"

	"github.com/vidsim/vidsim/video/internal/kernels"
)

const (
	maxLevel        = kernels.MaxLevel
	coefficientUnit = kernels.CoefficientUnit
)

const bitWorthFactor = 0.85

// BitWorth returns the squared error that a bit buys at a quantizer, by the
// rule of Sullivan and Wiegand (1998) for H.263.
func BitWorth(quantizer float64) float64 { return bitWorthFactor * quantizer * quantizer }

// LeastIntraBits is fewer than any intra macroblock takes: its six DC levels and its header.
const LeastIntraBits = 58

// A quantizerSet has a bit for each quantizer in it.
type quantizerSet = uint32

// A pricer quantizes the macroblocks of one mode. Its batch prices several
// quantizers in the time of one, so it notes which ones its caller asks for.
type pricer struct {
	mode     Mode
	optimize bool

	asked, askedBefore quantizerSet // in this picture, and in the last

	batch  kernels.Batch
	loaded quantizerSet
	lanes  [kernels.Lanes]int // the quantizer in each, up to used
	used   int
}

func (p *pricer) begin(intraPicture bool) {
	p.askedBefore, p.asked = p.asked, 0
	p.batch.Syntax.Events, p.batch.Syntax.First = eventBits, firstEvent(p.mode)
	p.countOverheads(func(coded pattern) int { return overheadBits(p.mode, coded, intraPicture) })
}

// countOverheads takes what a macroblock with each pattern spends besides MVD and TCOEF.
func (p *pricer) countOverheads(overhead func(pattern) int) {
	s := &p.batch.Syntax
	for luma := range s.LumaBits {
		s.LumaBits[luma] = int32(overhead(pattern(luma << 2)))
	}
	for chroma := range s.ChromaBits {
		s.ChromaBits[chroma] = int32(overhead(pattern(chroma))) - s.LumaBits[0]
	}
}

// rule returns how levels are chosen. The H.263 test model takes them in steps
// of twice the quantizer, after taking half a quantizer off inter coefficients.
func (p *pricer) rule(quantizer int) kernels.Quantizer {
	q := kernels.Quantizer{Scale: int32(quantizer)}
	if p.optimize {
		q.Worth = int32(math.Round(bitWorthFactor * coefficientUnit * coefficientUnit * float64(quantizer*quantizer)))
	} else if p.mode == Inter {
		q.Offset = coefficientUnit / 2 * q.Scale
	}
	return q
}

// likely returns the quantizers that a macroblock will probably be priced at.
// Early in a picture, the last one is the only guide.
func (p *pricer) likely(early bool) quantizerSet {
	if early {
		return p.asked | p.askedBefore
	}
	return p.asked
}

// load fills the batch with a quantizer, and as many others as fit.
func (p *pricer) load(quantizer int, others quantizerSet) {
	set := others | 1<<quantizer
	for bits.OnesCount32(set) > kernels.Lanes {
		set &^= 1 << (bits.Len32(set&^(1<<quantizer)) - 1)
	}
	if set == p.loaded {
		return
	}
	var rules [kernels.Lanes]kernels.Quantizer
	for p.loaded, p.used = set, 0; set != 0; set &= set - 1 {
		q := bits.TrailingZeros32(set)
		p.lanes[p.used], rules[p.used] = q, p.rule(q)
		p.used++
	}
	p.batch.Load(rules[:p.used])
}

// quantize sets a block's levels to those that the batch has priced.
func (p *pricer) quantize(dst *levels, s *kernels.Spectrum, quantizer int, coded bool) {
	if dst.present = 0; coded {
		dst.present = p.rule(quantizer).Levels(&dst.values, s, &p.batch.Syntax)
	}
	if p.mode == Intra {
		dst.values[0] = intraDC(s)
	}
}

// intraDC returns the level of INTRADC, which cannot be 0 or 255 (5.4.1).
func intraDC(s *kernels.Spectrum) int16 {
	const step = intraDCStep * coefficientUnit
	return min(max((s[0]+step/2)/step, 1), 254)
}

// intraDCGain returns the squared error that the luma's INTRADCs remove.
func intraDCGain(spectra *[allBlocks]kernels.Spectrum) (gain int64) {
	for i := range lumaBlocks {
		decoded := coefficientUnit * intraDCStep * int64(intraDC(&spectra[i]))
		gain += decoded * (2*int64(spectra[i][0]) - decoded)
	}
	return gain
}
