package menu

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
)

// An upperLayer lists the EP pictures of an SNR layer, whose lost GOBs are taken from the base layer.
type upperLayer struct {
	*sheet
	codec     *h263.Enhancer
	own, base *rope.Estimator
	// outlooks has what each mode inherits, for each macroblock.
	outlooks [][h263.Bidirectional + 1]inheritance
	drift    rope.Block
}

// An inheritance is what earlier losses add to a macroblock's error in some mode.
type inheritance struct {
	// drift is all of it, and counted the part that the codec's trials include.
	drift, counted float64
}

// The modes that add a residual to a prediction, in any picture and in one with no forward prediction.
var (
	predictedModes = []h263.Mode{h263.Upward, h263.Inter, h263.Bidirectional}
	upwardModes    = predictedModes[:1]
)

func newUpperLayer(s *sheet, codec *h263.Enhancer, own, base *rope.Estimator) *upperLayer {
	return &upperLayer{sheet: s, codec: codec, own: own, base: base, outlooks: make([][h263.Bidirectional + 1]inheritance, s.layout.BlockCount())}
}

func (l *upperLayer) lookAhead(blind bool) {
	reference, base := l.own.Reference(blind), l.base.Reference(blind)
	for block, v := range l.codec.Vectors() {
		outlook := &l.outlooks[block]
		copied := func(mode h263.Mode, from *rope.Frame) {
			outlook[mode].drift = from.CopyError(l.frame.Source, block, h263.Vector{}) - l.codec.Trial(block, mode, 1).Distortion
		}
		copied(h263.Skip, reference)
		copied(h263.Lifted, base)
		for _, mode := range l.predictions(block) {
			reference.Predict(&l.drift, base, block, mode, v)
			bias, variance := l.drift.Energy()
			if outlook[mode] = (inheritance{drift: bias + variance}); bias > negligibleBias {
				l.codec.SetDrift(block, mode, &l.drift.Mean)
				outlook[mode].counted = bias
			} else {
				l.codec.SetDrift(block, mode, nil)
			}
		}
	}
}

// fresh reports whether a macroblock may take nothing from the layer's previous picture.
func (l *upperLayer) fresh(block int) bool { return l.frame.Intra || l.codec.RefreshDue(block) }

func (l *upperLayer) predictions(block int) []h263.Mode {
	if l.fresh(block) {
		return upwardModes
	}
	return predictedModes
}

func (l *upperLayer) errors(block int, mode h263.Mode, quantizer int) (coding, drift float64) {
	inherited := l.outlooks[block][mode]
	return l.codec.Trial(block, mode, quantizer).Distortion - inherited.counted, inherited.drift
}

func (l *upperLayer) offer(gob int, q *quantizers) {
	l.add(gob, h263.Lifted, q.typical())
	quantizers, modes := q.intra, upwardModes
	if !l.frame.Intra {
		l.add(gob, h263.Skip, q.typical())
		if quantizers = q.inter; !l.perMacroblock {
			modes = predictedModes
		}
	}
	for _, quantizer := range quantizers {
		for _, mode := range modes {
			l.add(gob, mode, quantizer)
		}
	}
	if !l.perMacroblock || q.fixedIntra {
		for _, quantizer := range q.intra {
			l.add(gob, h263.Intra, quantizer)
		}
	}
}

// add lists a recipe. If each macroblock has its own mode, Upward stands for the best.
func (l *upperLayer) add(gob int, mode h263.Mode, quantizer int) {
	r := l.menus[gob].add(quantizer)
	var left h263.Vector
	for block, end := l.layout.Blocks(gob); block < end; block++ {
		own := mode
		switch {
		case mode == h263.Upward && l.perMacroblock:
			own = l.bestMode(block, quantizer, left)
		case mode == h263.Skip && l.fresh(block):
			own = h263.Lifted
		case mode.Moves() && l.fresh(block):
			own = h263.Upward
		}
		if left = (h263.Vector{}); own.Moves() {
			left = l.codec.Vectors()[block]
		}
		r.Modes = append(r.Modes, own)
	}
	r.Size = sim.Size(l.codec.Size(gob, quantizer, r.Modes))
}

// bestMode is as for a base layer.
func (l *upperLayer) bestMode(block, quantizer int, left h263.Vector) (best h263.Mode) {
	worth, least, leastCoding := h263.BitWorth(float64(quantizer)), math.Inf(1), math.Inf(1)
	try := func(mode h263.Mode) {
		trial, inherited := l.codec.Trial(block, mode, quantizer), l.outlooks[block][mode]
		if mode.Moves() {
			trial.Bits += h263.VectorBits(l.codec.Vectors()[block], left)
		}
		coding := trial.Distortion - inherited.counted
		if score := coding + l.frame.Persistence*inherited.drift + worth*float64(trial.Bits); score < least {
			best, least = mode, score
		}
		leastCoding = min(leastCoding, coding)
	}
	if try(h263.Lifted); !l.fresh(block) {
		try(h263.Skip)
	}
	for _, mode := range l.predictions(block) {
		try(mode)
	}
	if least-leastCoding > worth*h263.LeastIntraBits {
		try(h263.Intra)
	}
	return best
}

// priceLoss has a lost GOB be as its first recipe, which lifts all of it from the base layer.
func (l *upperLayer) priceLoss(gob int) {
	m := &l.menus[gob]
	lifted := &m.Recipes[0]
	m.Frozen, m.Inherited = lifted.Received, max(0, lifted.Received-lifted.Coding)
	m.Concealed = append(m.Concealed[:0], m.Frozen)
}
