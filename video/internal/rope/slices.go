package rope

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/kernels"
)

// A Carrier says which of a sliced frame's units hold a macroblock's mode and
// vector, and which its coefficients. They are the same unless those travel apart.
type Carrier struct{ Head, Texture int }

// slicing is what a frame of slices has beyond one of GOBs. Its receiver conceals
// from all four neighbours, and is taken to choose as it would in the encoder's pictures.
type slicing struct {
	carriers []Carrier // empty in a frame of GOBs
	scene    h263.Scene
	matches  []h263.Match
	matched  []bool
}

func (f *Frame) sliced() bool { return len(f.carriers) > 0 }

// An outcome is one thing that the receiver may make of a macroblock, other than decode it.
type outcome struct {
	chance float64
	// It is copied along vector, or else interpolated when the neighbours on these sides arrive.
	vector  h263.Vector
	spatial bool
	sides   h263.Sides
	lost    int // the unit that was, if spatial
}

// updateSlices is update for a sliced frame.
func (f *Frame) updateSlices(previous *Frame) {
	for block, c := range f.carriers {
		here := f.place(block)
		if f.loss[c.Head].Own+f.loss[c.Texture].Own == 0 && !f.drift.drifted[block] && f.arrivesClean(previous, block, here) {
			continue
		}
		f.drift.store(f.expect(previous, block), block, here)
	}
}

// expect mixes all that may become of a macroblock. The result holds until the workspace is next used.
func (f *Frame) expect(previous *Frame, block int) *estimate {
	all, here := &f.work.received, f.place(block)
	total := f.listOutcomes(previous, block)
	if total > 0 {
		f.ifReceived(all, previous, block, here)
	}
	for _, o := range f.work.outcomes {
		if total += o.chance; total == o.chance {
			f.ifConcealed(all, previous, block, o)
			continue
		}
		f.ifConcealed(&f.work.lost, previous, block, o)
		all.mix(&f.work.lost, o.chance/total)
	}
	return all
}

// listOutcomes fills the workspace's outcomes, and returns the chance that is left for decoding.
func (f *Frame) listOutcomes(previous *Frame, block int) float64 {
	c := f.carriers[block]
	headLost := f.loss[c.Head].Own
	textureLost := f.loss[c.Texture].Own - f.bothLost(c.Head, c.Texture)
	f.work.outcomes = f.work.outcomes[:0]
	f.listConcealments(previous, block, headLost, c.Head, -1)
	if f.modes[block] == h263.Intra {
		f.listConcealments(previous, block, textureLost, c.Texture, c.Head)
	} else {
		f.work.add(outcome{chance: textureLost, vector: f.vectors[block]})
	}
	return max(0, 1-headLost-textureLost)
}

func (w *workspace) add(o outcome) {
	if o.chance <= 0 {
		return
	}
	for i := range w.outcomes {
		if same := &w.outcomes[i]; !o.spatial && !same.spatial && same.vector == o.vector {
			same.chance += o.chance
			return
		}
	}
	w.outcomes = append(w.outcomes, o)
}

// listConcealments shares out the chance that one unit is lost and another, unless negative, arrives.
func (f *Frame) listConcealments(previous *Frame, block int, chance float64, lost, arrived int) {
	if chance <= 0 {
		return
	}
	if !f.matched[block] {
		f.scene.Reference = previous.reconstruction
		f.matches[block], f.matched[block] = f.scene.Match(block, h263.AllSides), true
	}
	for sides, share := range f.sideChances(block, lost, arrived) {
		if share > 0 {
			v, spatial := f.matches[block].Choose(h263.Sides(sides))
			f.work.add(outcome{chance: chance * share, vector: v, spatial: spatial, sides: h263.Sides(sides), lost: lost})
		}
	}
}

// needs returns the units without which a macroblock is of no use to its neighbours.
func (f *Frame) needs(block int) [2]int {
	c := f.carriers[block]
	if f.modes[block] == h263.Intra {
		return [2]int{c.Head, c.Texture}
	}
	return [2]int{c.Head, c.Head}
}

// sideChances returns the chance of each set of neighbours arriving. Given
// the two units whose fates are known, the others are taken to be independent.
func (f *Frame) sideChances(block, lost, arrived int) (chances [h263.AllSides + 1]float64) {
	var units [8]int
	var carried [8]h263.Sides
	count, present := 0, h263.Sides(0)
	for side, neighbour := range f.layout.Neighbours(block) {
		if neighbour < 0 {
			continue
		}
		present |= 1 << side
		for _, unit := range f.needs(neighbour) {
			i := 0
			for i < count && units[i] != unit {
				i++
			}
			units[i], carried[i], count = unit, carried[i]|1<<side, max(count, i+1)
		}
	}
	chances[present] = 1
	for i, unit := range units[:count] {
		if unit == arrived {
			continue
		}
		loss := f.lostWith(unit, lost)
		for sides, chance := range chances {
			if left := h263.Sides(sides) &^ carried[i]; left != h263.Sides(sides) {
				chances[sides], chances[left] = chance*(1-loss), chances[left]+chance*loss
			}
		}
	}
	return chances
}

// lostWith returns the chance that a unit is lost if another is.
func (f *Frame) lostWith(unit, lost int) float64 {
	return min(1, f.bothLost(unit, lost)/f.loss[lost].Own)
}

// bothLost takes the losses of a frame's units to be a Markov chain.
func (f *Frame) bothLost(a, b int) float64 {
	earlier, later := f.loss[min(a, b)].Own, f.loss[max(a, b)].Own
	if a == b {
		return earlier
	}
	correlation := 1.0
	for unit := max(a, b); unit > min(a, b) && correlation > 0; unit-- {
		before := f.loss[unit-1].Own
		if before == 1 || f.loss[unit].Own == 0 {
			return earlier * later
		}
		correlation *= max(0, f.loss[unit].Above-before) / (1 - before)
	}
	return min(earlier, later*(earlier+(1-earlier)*correlation))
}

func (f *Frame) ifConcealed(dst *estimate, previous *Frame, block int, o outcome) {
	here := f.place(block)
	if o.spatial && f.scene.InterpolateLuma(&f.work.pixels, block, func(other int) bool { return f.arrives(other, block, o) }) {
		*dst = estimate{} // since the neighbours are intra, and so have no drift
		dst.Rebase(kernels.Window{Pixels: f.work.pixels[:], Stride: side}, here.window(f.reconstruction))
		return
	}
	f.ifCopied(dst, previous, here, o.vector)
}

// arrives reports whether a macroblock is there to interpolate another from. Those beyond its neighbours have their likelier fate.
func (f *Frame) arrives(source, block int, o outcome) bool {
	for side, neighbour := range f.layout.Neighbours(block) {
		if neighbour == source {
			return o.sides>>side&1 == 1
		}
	}
	units := f.needs(source)
	return max(f.lostWith(units[0], o.lost), f.lostWith(units[1], o.lost)) < 0.5
}

// unitGain returns how much a macroblock's expected squared error falls if a unit arrives rather than not.
func (f *Frame) unitGain(previous *Frame, block, unit int) float64 {
	if !f.dependsOn(block, unit) {
		return 0
	}
	here, believed := f.place(block), f.loss[unit].Own
	errorIf := func(loss float64) float64 {
		f.loss[unit].Own = loss
		return float64(f.expect(previous, block).Field().ExpectedError(here.window(f.source), here.window(f.reconstruction)))
	}
	gain := errorIf(1) - errorIf(0)
	f.loss[unit].Own = believed
	return gain
}

// dependsOn reports whether a unit carries a macroblock, or a neighbour that it may be concealed from.
func (f *Frame) dependsOn(block, unit int) bool {
	if c := f.carriers[block]; c.Head == unit || c.Texture == unit {
		return true
	}
	if own := f.needs(block); f.loss[own[0]].Own+f.loss[own[1]].Own == 0 {
		return false
	}
	for _, neighbour := range f.layout.Neighbours(block) {
		if neighbour >= 0 && (f.needs(neighbour)[0] == unit || f.needs(neighbour)[1] == unit) {
			return true
		}
	}
	return false
}

// blockInheritance is inheritance for one macroblock of a sliced frame.
func (f *Frame) blockInheritance(block int) float64 {
	if f.modes[block] != h263.Intra {
		return 1
	}
	c := f.carriers[block]
	return f.loss[c.Head].Own + f.loss[c.Texture].Own - f.bothLost(c.Head, c.Texture)
}
