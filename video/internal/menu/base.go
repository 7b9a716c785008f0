package menu

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
)

// A baseLayer lists I and P pictures, whose lost GOBs are concealed from the picture before.
type baseLayer struct {
	*sheet
	codec     *h263.Encoder
	estimator *rope.Estimator

	// The reference that was last looked ahead from, and what it means for each macroblock.
	reference *rope.Frame
	blocks    []blockOutlook

	vectors []h263.Vector
	drift   rope.Block
}

// A blockOutlook is what the receiver's uncertain reference means for a macroblock.
type blockOutlook struct {
	// frozen is its expected error if it is copied with no motion.
	frozen float64
	// Inter coding inherits this much drift in all, of which this much is variance.
	drift, variance float64
	// concealed caches its error if it is concealed along concealment.
	concealment h263.Vector
	concealed   float64
}

func newBaseLayer(s *sheet, codec *h263.Encoder, estimator *rope.Estimator) *baseLayer {
	blocks := s.layout.BlockCount()
	return &baseLayer{sheet: s, codec: codec, estimator: estimator, blocks: make([]blockOutlook, blocks), vectors: make([]h263.Vector, blocks)}
}

func (l *baseLayer) lookAhead(blind bool) {
	l.reference = l.estimator.Reference(blind)
	for block, v := range l.codec.Vectors() {
		b := &l.blocks[block]
		*b = blockOutlook{}
		l.codec.SetDrift(block, nil)
		b.frozen = l.reference.CopyError(l.frame.Source, block, h263.Vector{})
		b.concealed = b.frozen
		if l.frame.Intra {
			continue
		}
		l.reference.Drift(&l.drift, block, v)
		bias, variance := l.drift.Energy()
		b.drift, b.variance = bias+variance, variance
		if bias > negligibleBias {
			l.codec.SetDrift(block, &l.drift.Mean)
		} else {
			b.variance += bias
		}
	}
}

func (l *baseLayer) offer(gob int, q *quantizers) {
	if !l.frame.Intra {
		l.add(gob, h263.Skip, q.typical())
		for _, quantizer := range q.inter {
			if !q.fixedInter {
				quantizer = l.suited(gob, quantizer)
			}
			l.add(gob, h263.Inter, quantizer)
		}
	}
	// Recipes that choose for each macroblock use intra where it pays.
	if l.frame.Intra || !l.perMacroblock || q.fixedIntra {
		for _, quantizer := range q.intra {
			if !q.fixedIntra && !l.frame.Intra { // or else it has every rung
				quantizer = l.suited(gob, quantizer)
			}
			l.add(gob, h263.Intra, quantizer)
		}
	}
}

func (l *baseLayer) add(gob int, mode h263.Mode, quantizer int) {
	r := l.menus[gob].add(quantizer)
	var left h263.Vector
	worth := l.peakWeight(gob) * h263.BitWorth(float64(quantizer))
	for block, end := l.layout.Blocks(gob); block < end; block++ {
		blockMode, own := mode, quantizer
		if mode == h263.Inter && l.perMacroblock {
			blockMode, own = l.bestMode(block, quantizer, worth, left)
		}
		blockMode, left = l.refreshed(block, blockMode, own)
		if r.Modes = append(r.Modes, blockMode); l.frame.Weights != nil {
			r.Stepped = append(r.Stepped, own)
		}
	}
	r.Size = sim.Size(l.codec.SteppedSize(gob, quantizer, r.Stepped, r.Modes))
}

// peakWeight returns the greatest weight in a GOB, which its one quantizer is there to serve.
func (l *baseLayer) peakWeight(gob int) float64 {
	first, end := l.layout.Blocks(gob)
	return slices.Max(l.weights[first:end])
}

// suited returns the rung at which a bit buys as much weighted error in a GOB as a quantizer buys at full weight.
func (l *baseLayer) suited(gob, quantizer int) int {
	if weight := l.peakWeight(gob); weight < 1 {
		return ladder[int(math.Round(rung(float64(quantizer)/math.Sqrt(weight))))]
	}
	return quantizer
}

func (l *baseLayer) errors(block int, mode h263.Mode, quantizer int) (coding, drift float64) {
	b, measured := &l.blocks[block], l.trial(block, mode, quantizer).Distortion
	switch mode {
	case h263.Skip:
		return measured, b.frozen - measured
	case h263.Inter:
		return measured + b.variance - b.drift, b.drift
	}
	return measured, 0
}
