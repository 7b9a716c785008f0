package video

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// A recipe is how to code a GOB.
type recipe struct {
	quantizer int
	modes     []h263.Mode
}

// candidates works out the ways to code each GOB of a frame, and the
// distortion that the receiver can expect from each.
type candidates struct {
	layout h263.Layout
	codec  *h263.Encoder
	// perPixel turns a sum of squared errors into its part of the frame's mean.
	perPixel float64

	stages  []optimize.Stage // for each GOB
	recipes [][]recipe       // for each GOB and candidate

	// For each macroblock: its expected error if copied with no motion, and
	// what uncertainty about the reference adds if it is inter coded.
	frozen, inherited []float64
	vectors           []h263.Vector
	drift             rope.Block
}

func newCandidates(layout h263.Layout, codec *h263.Encoder) *candidates {
	blocks := layout.Columns * layout.Rows
	return &candidates{
		layout: layout, codec: codec, perPixel: 1 / float64(layout.Size.Width*layout.Size.Height),
		stages: make([]optimize.Stage, layout.GOBs), recipes: make([][]recipe, layout.GOBs),
		frozen: make([]float64, blocks), inherited: make([]float64, blocks), vectors: make([]h263.Vector, blocks),
	}
}

// build fills the stages for the frame that the codec has begun.
func (c *candidates) build(source *picture.Picture, reference *rope.Frame, q *quantizers, intraOnly bool) {
	for block, v := range c.codec.Vectors() {
		c.frozen[block] = reference.CopyError(source, block, h263.Vector{})
		if !intraOnly {
			reference.Drift(&c.drift, block, v)
			c.codec.SetDrift(block, &c.drift.Mean)
			c.inherited[block] = c.drift.TotalVariance()
		}
	}
	for gob := range c.stages {
		stage := &c.stages[gob]
		stage.Candidates, c.recipes[gob] = stage.Candidates[:0], c.recipes[gob][:0]
		if !intraOnly {
			c.add(gob, h263.Skip, q.typical())
			for _, quantizer := range q.inter {
				c.add(gob, h263.Inter, quantizer)
			}
		}
		for _, quantizer := range q.intra {
			c.add(gob, h263.Intra, quantizer)
		}
		c.priceLoss(gob, source, reference)
	}
}

// add offers the GOB coded in one mode throughout.
func (c *candidates) add(gob int, mode h263.Mode, quantizer int) {
	n := len(c.recipes[gob])
	c.recipes[gob] = slices.Grow(c.recipes[gob], 1)[:n+1]
	r := &c.recipes[gob][n]
	r.quantizer, r.modes = quantizer, r.modes[:0]

	received := 0.0
	for block, end := c.layout.Blocks(gob); block < end; block++ {
		blockMode := mode
		if mode == h263.Inter && c.codec.RefreshDue(block) {
			blockMode = h263.Intra
		}
		r.modes = append(r.modes, blockMode)
		received += c.receivedError(block, blockMode, quantizer)
	}
	stage := &c.stages[gob]
	stage.Candidates = append(stage.Candidates, optimize.Candidate{
		Size: sim.Size(c.codec.Size(gob, quantizer, r.modes)), Received: received * c.perPixel,
	})
}

func (c *candidates) receivedError(block int, mode h263.Mode, quantizer int) float64 {
	switch mode {
	case h263.Skip:
		return c.frozen[block]
	case h263.Inter:
		return c.codec.Trial(block, mode, quantizer).Distortion + c.inherited[block]
	}
	return c.codec.Trial(block, mode, quantizer).Distortion
}

// priceLoss works out the GOB's distortion if it is lost, for each set of
// vectors that the GOB above may carry.
func (c *candidates) priceLoss(gob int, source *picture.Picture, reference *rope.Frame) {
	stage := &c.stages[gob]
	first, end := c.layout.Blocks(gob)
	stage.Frozen = 0
	for _, frozen := range c.frozen[first:end] {
		stage.Frozen += frozen * c.perPixel
	}
	stage.Concealed = append(stage.Concealed[:0], stage.Frozen)
	if gob == 0 {
		return
	}
	above, recipes := c.stages[gob-1].Candidates, c.recipes[gob-1]
	for i, r := range recipes {
		if !slices.Contains(r.modes, h263.Inter) {
			continue // its Motion is 0
		}
		if twin := slices.IndexFunc(recipes[:i], r.sameMotion); twin >= 0 {
			above[i].Motion = above[twin].Motion
			continue
		}
		above[i].Motion = len(stage.Concealed)
		stage.Concealed = append(stage.Concealed, c.concealedError(gob, r, source, reference))
	}
}

func (r recipe) sameMotion(other recipe) bool {
	return slices.EqualFunc(r.modes, other.modes, func(a, b h263.Mode) bool { return (a == h263.Inter) == (b == h263.Inter) })
}

func (c *candidates) concealedError(gob int, above recipe, source *picture.Picture, reference *rope.Frame) float64 {
	first, _ := c.layout.Blocks(gob - 1)
	for i, mode := range above.modes {
		c.vectors[first+i] = h263.Vector{}
		if mode == h263.Inter {
			c.vectors[first+i] = c.codec.Vectors()[first+i]
		}
	}
	total := 0.0
	for block, end := c.layout.Blocks(gob); block < end; block++ {
		if v := c.layout.Concealment(c.vectors, block); v == (h263.Vector{}) {
			total += c.frozen[block]
		} else {
			total += reference.CopyError(source, block, v)
		}
	}
	return total * c.perPixel
}
