// Package rope estimates, pixel by pixel, what a receiver shows when packets
// may be lost: the recursive optimal per-pixel estimate of Zhang, Regunathan
// and Rose, as used in Zhai (2004), section 3.4.
//
// It follows the receiver's drift from the encoder's own reconstruction, rather
// than the pixels' moments. The recursion is the same, but the encoder's
// rounding and clipping stay exact and single precision is enough.
package rope

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

const (
	side = picture.Block
	area = side * side
)

// A Block is the drift of one macroblock.
type Block = kernels.Block

// drift is the receiver's luma minus the encoder's, as a random variable.
type drift struct {
	kernels.Field
	columns int
	// For each macroblock: whether any of its values is not zero, and its texture.
	drifted  []bool
	textures []texture
}

func newDrift(layout h263.Layout) drift {
	blocks := layout.BlockCount()
	return drift{
		Field:   kernels.Field{Mean: make([]float32, blocks*area), Variance: make([]float32, blocks*area), Stride: layout.Columns * side},
		columns: layout.Columns, drifted: make([]bool, blocks), textures: make([]texture, blocks),
	}
}

// A spot is a square of a macroblock's size, by its corner in half pixels.
type spot struct{ x, y int }

func (s spot) moved(v h263.Vector) spot { return spot{s.x + int(v.X), s.y + int(v.Y)} }

// halves returns 1 for each direction in which the spot lies between pixels.
func (s spot) halves() (right, down int) { return s.x & 1, s.y & 1 }

func (s spot) whole() bool { return (s.x|s.y)&1 == 0 }

// window returns the whole pixels at a spot, or just before it.
func (s spot) window(p *picture.Picture) kernels.Window {
	return kernels.Window{Pixels: p.Y.Pixels, Stride: p.Y.Stride}.At(s.x>>1, s.y>>1)
}

// pixels returns the luma at a spot as a decoder predicts it, in scratch if need be.
func (s spot) pixels(p *picture.Picture, scratch *[area]uint8) kernels.Window {
	if s.whole() {
		return s.window(p)
	}
	predicted := kernels.Window{Pixels: scratch[:], Stride: side}
	kernels.Predict(predicted, s.window(p), side, s.x&1, s.y&1)
	return predicted
}

func (d *drift) at(s spot) kernels.Field { return d.At(s.x>>1, s.y>>1) }

// spotSide is the side of a spot in half pixels.
const spotSide = 2 * side

// under returns the macroblocks under a spot's corners, which need not differ.
func (d *drift) under(s spot) [4]int {
	left, right := s.x/spotSide, (s.x+spotSide-1)/spotSide
	top, bottom := s.y/spotSide*d.columns, (s.y+spotSide-1)/spotSide*d.columns
	return [4]int{top + left, top + right, bottom + left, bottom + right}
}

// areas returns the share of a spot that each macroblock under it has.
func (s spot) areas() [4]float64 {
	right, down := float64(s.x%spotSide)/spotSide, float64(s.y%spotSide)/spotSide
	return [4]float64{(1 - right) * (1 - down), right * (1 - down), (1 - right) * down, right * down}
}

// clean reports whether the receiver is sure to have the encoder's pixels at a spot.
func (d *drift) clean(s spot) bool {
	for _, block := range d.under(s) {
		if d.drifted[block] {
			return false
		}
	}
	return true
}

// textureAt weighs the textures of the macroblocks under a spot by their areas.
func (d *drift) textureAt(s spot) (t texture) {
	weights := s.areas()
	for i, block := range d.under(s) {
		t.add(&d.textures[block], weights[i])
	}
	return t
}

// predict fetches the drift that a prediction from a spot carries, and returns its texture.
func (d *drift) predict(dst *Block, s spot) (t texture) {
	if d.clean(s) {
		*dst = Block{}
		return t
	}
	t = d.textureAt(s)
	right, down := s.halves()
	share := t.interpolate(right, down)
	from := d.at(s)
	kernels.Interpolate(&dst.Mean, from.Mean, d.Stride, right, down, 1)
	kernels.Interpolate(&dst.Variance, from.Variance, d.Stride, right, down, float32(share))
	return t
}

// store sets a macroblock, which lies at a spot.
func (d *drift) store(b *estimate, block int, s spot) {
	to := d.at(s)
	bias, variance := kernels.Settle(to.Mean, d.Stride, &b.Mean), kernels.Settle(to.Variance, d.Stride, &b.Variance)
	d.drifted[block], d.textures[block] = bias+variance > 0, b.texture
	if variance == 0 {
		d.textures[block] = texture{}
	}
}
