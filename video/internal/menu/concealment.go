package menu

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// priceLoss works out a GOB's distortion if it is lost, for each set of
// vectors that the GOB above may carry.
func (l *baseLayer) priceLoss(gob int) {
	m, perPixel := &l.menus[gob], l.layout.PerPixel()
	m.Frozen = 0
	for block, end := l.layout.Blocks(gob); block < end; block++ {
		m.Frozen += l.weights[block] * l.blocks[block].frozen * perPixel
	}
	m.Concealed, m.Inherited = append(m.Concealed[:0], m.Frozen), 0
	if skip := &m.Recipes[0]; !l.frame.Intra {
		m.Inherited = max(0, skip.Received-skip.Coding)
	}
	if gob == 0 {
		return
	}
	above := l.menus[gob-1].Recipes
	for i := range above {
		r := &above[i]
		if !slices.Contains(r.Modes, h263.Inter) {
			continue // its Motion is 0
		}
		if twin := slices.IndexFunc(above[:i], r.sameMotion); twin >= 0 {
			r.Motion = above[twin].Motion
			continue
		}
		r.Motion = len(m.Concealed)
		m.Concealed = append(m.Concealed, l.concealedError(gob, r))
	}
}

func (r *Recipe) sameMotion(other Recipe) bool {
	return slices.EqualFunc(r.Modes, other.Modes, func(a, b h263.Mode) bool { return (a == h263.Inter) == (b == h263.Inter) })
}

func (l *baseLayer) concealedError(gob int, above *Recipe) float64 {
	first, _ := l.layout.Blocks(gob - 1)
	for i, mode := range above.Modes {
		l.vectors[first+i] = h263.Vector{}
		if mode == h263.Inter {
			l.vectors[first+i] = l.codec.Vectors()[first+i]
		}
	}
	total := 0.0
	for block, end := l.layout.Blocks(gob); block < end; block++ {
		b, v := &l.blocks[block], l.layout.Concealment(l.vectors, block)
		if v == (h263.Vector{}) {
			total += l.weights[block] * b.frozen
			continue
		}
		if v != b.concealment {
			b.concealment, b.concealed = v, l.reference.CopyError(l.frame.Source, block, v)
		}
		total += l.weights[block] * b.concealed
	}
	return total * l.layout.PerPixel()
}
