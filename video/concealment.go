package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// priceLoss works out a GOB's distortion if it is lost, for each set of
// vectors that the GOB above may carry.
func (c *candidates) priceLoss(gob int) {
	m := &c.menus[gob]
	m.frozen = 0
	for block, end := c.layout.Blocks(gob); block < end; block++ {
		m.frozen += c.weights[block] * c.blocks[block].frozen * c.perPixel
	}
	m.concealed, m.inherited = append(m.concealed[:0], m.frozen), 0
	if skip := &m.recipes[0]; !c.intraOnly {
		m.inherited = max(0, skip.Received-skip.coding)
	}
	if gob == 0 {
		return
	}
	above := c.menus[gob-1].recipes
	for i := range above {
		r := &above[i]
		if !slices.Contains(r.modes, h263.Inter) {
			continue // its Motion is 0
		}
		if twin := slices.IndexFunc(above[:i], r.sameMotion); twin >= 0 {
			r.Motion = above[twin].Motion
			continue
		}
		r.Motion = len(m.concealed)
		m.concealed = append(m.concealed, c.concealedError(gob, r))
	}
}

func (r *recipe) sameMotion(other recipe) bool {
	return slices.EqualFunc(r.modes, other.modes, func(a, b h263.Mode) bool { return (a == h263.Inter) == (b == h263.Inter) })
}

func (c *candidates) concealedError(gob int, above *recipe) float64 {
	first, _ := c.layout.Blocks(gob - 1)
	for i, mode := range above.modes {
		c.vectors[first+i] = h263.Vector{}
		if mode == h263.Inter {
			c.vectors[first+i] = c.codec.Vectors()[first+i]
		}
	}
	total := 0.0
	for block, end := c.layout.Blocks(gob); block < end; block++ {
		b, v := &c.blocks[block], c.layout.Concealment(c.vectors, block)
		if v == (h263.Vector{}) {
			total += c.weights[block] * b.frozen
			continue
		}
		if v != b.concealment {
			b.concealment, b.concealed = v, c.reference.CopyError(c.source, block, v)
		}
		total += c.weights[block] * b.concealed
	}
	return total * c.perPixel
}
