package video

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// A recipe is one way to code a GOB.
type recipe struct {
	quantizer int
	modes     []h263.Mode
	// stepped is nil unless each macroblock has a quantizer of its own.
	stepped []int
	optimize.Candidate
	// coding is the part of its distortion that it would have even with no drift.
	coding float64
	// blind is its distortion if nothing were lost but what is known to be.
	blind float64
}

// quantizerOf returns that of a macroblock, counted from the GOB's first.
func (r *recipe) quantizerOf(i int) int {
	if len(r.stepped) > 0 {
		return r.stepped[i]
	}
	return r.quantizer
}

// A menu is the ways to code one GOB. Those of a frame have recipes of the
// same kinds in the same order.
type menu struct {
	recipes []recipe
	// Its distortion if it is lost, as in an optimize.Stage.
	concealed []float64
	frozen    float64
	// inherited is the part of each that is drift from earlier losses.
	inherited float64
}

// candidates works out each GOB's menu, and the distortion that the receiver
// can expect from each recipe.
type candidates struct {
	layout h263.Layout
	codec  *h263.Encoder
	modes  Modes
	// perPixel turns a sum of squared errors into its part of the frame's mean.
	perPixel float64
	menus    []menu

	// What is known of the frame in hand.
	source    *picture.Picture
	reference *rope.Frame
	intraOnly bool
	// blindCoder says that the recipes were chosen without regard to the chance of loss.
	blindCoder bool
	// persistence is how many times an error from loss counts, beside one from coding.
	persistence float64
	// weights say what each macroblock's error counts for, from above 0 up to 1.
	weights   []float64
	hasRegion bool
	blocks    []blockOutlook
	vectors   []h263.Vector
	drift     rope.Block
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

func newCandidates(layout h263.Layout, codec *h263.Encoder, modes Modes) *candidates {
	blocks := layout.Columns * layout.Rows
	return &candidates{
		layout: layout, codec: codec, modes: modes, perPixel: perPixel(layout),
		menus: make([]menu, layout.GOBs), blocks: make([]blockOutlook, blocks), vectors: make([]h263.Vector, blocks),
		weights: slices.Repeat([]float64{1}, blocks),
	}
}

// build fills the menus for the frame that the codec has begun. A blind coder
// chooses its recipes by the reference that it believes in, which is nil for
// any other, but they are priced by the true one.
func (c *candidates) build(q *quantizers, believed *rope.Frame) {
	c.blindCoder = believed != nil
	c.lookAhead(cmp.Or(believed, c.reference))
	for gob := range c.menus {
		c.list(gob, q)
	}
	if c.blindCoder {
		c.price()
		for gob := range c.menus {
			for i := range c.menus[gob].recipes {
				r := &c.menus[gob].recipes[i]
				r.blind = r.Received
			}
		}
		c.lookAhead(c.reference)
	}
	c.price()
	for gob := range c.menus {
		c.priceLoss(gob)
	}
}

func (c *candidates) lookAhead(reference *rope.Frame) {
	for block, v := range c.codec.Vectors() {
		b := &c.blocks[block]
		*b = blockOutlook{}
		c.codec.SetDrift(block, nil)
		b.frozen = reference.CopyError(c.source, block, h263.Vector{})
		b.concealed = b.frozen
		if c.intraOnly {
			continue
		}
		reference.Drift(&c.drift, block, v)
		bias, variance := c.drift.Energy()
		b.drift, b.variance = bias+variance, variance
		if bias > negligibleBias {
			c.codec.SetDrift(block, &c.drift.Mean)
		} else {
			b.variance += bias
		}
	}
}

// negligibleBias is a mean drift of a quarter of a level. How so little lines
// up with the coding error is not worth a transform.
const negligibleBias = 16

func (c *candidates) list(gob int, q *quantizers) {
	m := &c.menus[gob]
	m.recipes = m.recipes[:0]
	if !c.intraOnly {
		c.add(gob, h263.Skip, q.typical())
		for _, quantizer := range q.inter {
			if !q.fixedInter {
				quantizer = c.suited(gob, quantizer)
			}
			c.add(gob, h263.Inter, quantizer)
		}
	}
	// Recipes that choose for each macroblock use intra where it pays.
	if c.intraOnly || c.modes == PerPacket || q.fixedIntra {
		for _, quantizer := range q.intra {
			if !q.fixedIntra && !c.intraOnly { // or else it has every rung
				quantizer = c.suited(gob, quantizer)
			}
			c.add(gob, h263.Intra, quantizer)
		}
	}
}

func (c *candidates) add(gob int, mode h263.Mode, quantizer int) {
	m := &c.menus[gob]
	m.recipes = slices.Grow(m.recipes, 1)[:len(m.recipes)+1]
	r := &m.recipes[len(m.recipes)-1]
	*r = recipe{quantizer: quantizer, modes: r.modes[:0], stepped: r.stepped[:0]}
	var left h263.Vector
	worth := c.peakWeight(gob) * bitWorth(float64(quantizer))
	for block, end := c.layout.Blocks(gob); block < end; block++ {
		blockMode, own := mode, quantizer
		if mode == h263.Inter && c.modes == PerMacroblock {
			blockMode, own = c.bestMode(block, quantizer, worth, left)
		}
		blockMode, left = c.refreshed(block, blockMode, own)
		if r.modes = append(r.modes, blockMode); c.hasRegion {
			r.stepped = append(r.stepped, own)
		}
	}
	r.Size = sim.Size(c.codec.SteppedSize(gob, quantizer, r.stepped, r.modes))
}

// price works out each recipe's distortion if it arrives.
func (c *candidates) price() {
	for gob := range c.menus {
		first, _ := c.layout.Blocks(gob)
		for i := range c.menus[gob].recipes {
			r := &c.menus[gob].recipes[i]
			var coding, drift float64
			for j, mode := range r.modes {
				blockCoding, blockDrift := c.errors(first+j, mode, r.quantizerOf(j))
				coding, drift = coding+c.weights[first+j]*blockCoding, drift+c.weights[first+j]*blockDrift
			}
			r.Received, r.coding = (coding+drift)*c.perPixel, coding*c.perPixel
		}
	}
}

// errors splits a received macroblock's expected error into what coding causes,
// and what it inherits from earlier losses.
func (c *candidates) errors(block int, mode h263.Mode, quantizer int) (coding, drift float64) {
	b, measured := &c.blocks[block], c.trial(block, mode, quantizer).Distortion
	switch mode {
	case h263.Skip:
		return measured, b.frozen - measured
	case h263.Inter:
		return measured + b.variance - b.drift, b.drift
	}
	return measured, 0
}
