package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
)

// snrMenus fills the candidates' menus for an enhancement layer.
type snrMenus struct {
	*candidates
	codec *h263.Enhancer
	bases []*rope.Window // as an optimizer's windows
	// outlooks has what each mode inherits, for each macroblock.
	outlooks [][h263.Bidirectional + 1]inheritance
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

func newSNRMenus(c *candidates, codec *h263.Enhancer, bases []*rope.Window) *snrMenus {
	return &snrMenus{candidates: c, codec: codec, bases: bases, outlooks: make([][h263.Bidirectional + 1]inheritance, len(c.blocks))}
}

// build is as for a base layer.
func (s *snrMenus) build(q *quantizers, believed *rope.Frame) {
	if s.blindCoder = believed != nil; s.blindCoder {
		s.lookAhead(believed, s.bases[1].Latest())
	} else {
		s.lookAhead(s.reference, s.bases[0].Latest())
	}
	for gob := range s.menus {
		s.list(gob, q)
	}
	if s.blindCoder {
		s.price()
		s.lookAhead(s.reference, s.bases[0].Latest())
	}
	s.price()
}

func (s *snrMenus) lookAhead(reference, base *rope.Frame) {
	for block, v := range s.codec.Vectors() {
		outlook := &s.outlooks[block]
		copied := func(mode h263.Mode, from *rope.Frame) {
			outlook[mode].drift = from.CopyError(s.source, block, h263.Vector{}) - s.codec.Trial(block, mode, 1).Distortion
		}
		copied(h263.Skip, reference)
		copied(h263.Lifted, base)
		for _, mode := range s.predictions(block) {
			reference.Predict(&s.drift, base, block, mode, v)
			bias, variance := s.drift.Energy()
			if outlook[mode] = (inheritance{drift: bias + variance}); bias > negligibleBias {
				s.codec.SetDrift(block, mode, &s.drift.Mean)
				outlook[mode].counted = bias
			} else {
				s.codec.SetDrift(block, mode, nil)
			}
		}
	}
}

// fresh reports whether a macroblock may take nothing from the layer's previous picture.
func (s *snrMenus) fresh(block int) bool { return s.intraOnly || s.codec.RefreshDue(block) }

func (s *snrMenus) predictions(block int) []h263.Mode {
	if s.fresh(block) {
		return upwardModes
	}
	return predictedModes
}

// errors is as for a base layer.
func (s *snrMenus) errors(block int, mode h263.Mode, quantizer int) (coding, drift float64) {
	inherited := s.outlooks[block][mode]
	return s.codec.Trial(block, mode, quantizer).Distortion - inherited.counted, inherited.drift
}

func (s *snrMenus) list(gob int, q *quantizers) {
	s.menus[gob].recipes = s.menus[gob].recipes[:0]
	s.add(gob, h263.Lifted, q.typical())
	quantizers, modes := q.intra, upwardModes
	if !s.intraOnly {
		s.add(gob, h263.Skip, q.typical())
		if quantizers = q.inter; s.modes == PerPacket {
			modes = predictedModes
		}
	}
	for _, quantizer := range quantizers {
		for _, mode := range modes {
			s.add(gob, mode, quantizer)
		}
	}
	if s.modes == PerPacket || q.fixedIntra {
		for _, quantizer := range q.intra {
			s.add(gob, h263.Intra, quantizer)
		}
	}
}

// add lists a recipe. If each macroblock has its own mode, Upward stands for the best.
func (s *snrMenus) add(gob int, mode h263.Mode, quantizer int) {
	m := &s.menus[gob]
	m.recipes = slices.Grow(m.recipes, 1)[:len(m.recipes)+1]
	r := &m.recipes[len(m.recipes)-1]
	*r = recipe{quantizer: quantizer, modes: r.modes[:0]}
	var left h263.Vector
	for block, end := s.layout.Blocks(gob); block < end; block++ {
		own := mode
		switch {
		case mode == h263.Upward && s.modes == PerMacroblock:
			own = s.bestMode(block, quantizer, left)
		case mode == h263.Skip && s.fresh(block):
			own = h263.Lifted
		case mode.Moves() && s.fresh(block):
			own = h263.Upward
		}
		if left = (h263.Vector{}); own.Moves() {
			left = s.codec.Vectors()[block]
		}
		r.modes = append(r.modes, own)
	}
	r.Size = sim.Size(s.codec.Size(gob, quantizer, r.modes))
}

// bestMode is as for a base layer.
func (s *snrMenus) bestMode(block, quantizer int, left h263.Vector) (best h263.Mode) {
	worth, least, leastCoding := bitWorth(float64(quantizer)), math.Inf(1), math.Inf(1)
	try := func(mode h263.Mode) {
		trial, inherited := s.codec.Trial(block, mode, quantizer), s.outlooks[block][mode]
		if mode.Moves() {
			trial.Bits += h263.VectorBits(s.codec.Vectors()[block], left)
		}
		coding := trial.Distortion - inherited.counted
		if score := coding + s.persistence*inherited.drift + worth*float64(trial.Bits); score < least {
			best, least = mode, score
		}
		leastCoding = min(leastCoding, coding)
	}
	if try(h263.Lifted); !s.fresh(block) {
		try(h263.Skip)
	}
	for _, mode := range s.predictions(block) {
		try(mode)
	}
	if least-leastCoding > worth*leastIntraBits {
		try(h263.Intra)
	}
	return best
}

// price works out each recipe's distortion if it arrives, keeping the last
// price as the blind one, and each GOB's if the base layer has to conceal it.
func (s *snrMenus) price() {
	for gob := range s.menus {
		m := &s.menus[gob]
		first, _ := s.layout.Blocks(gob)
		for i := range m.recipes {
			r := &m.recipes[i]
			var coding, drift float64
			for j, mode := range r.modes {
				blockCoding, blockDrift := s.errors(first+j, mode, r.quantizer)
				coding, drift = coding+blockCoding, drift+blockDrift
			}
			r.blind, r.Received, r.coding = r.Received, (coding+drift)*s.perPixel, coding*s.perPixel
		}
		lifted := &m.recipes[0]
		m.frozen, m.inherited = lifted.Received, max(0, lifted.Received-lifted.coding)
		m.concealed = append(m.concealed[:0], m.frozen)
	}
}
