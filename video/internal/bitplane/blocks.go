// Package bitplane codes what a base layer leaves of a picture, in the manner of
// MPEG-4's fine granularity scalability: the residual's transform goes one bit
// plane after another, in a stream that can be cut at any byte.
//
// The planes hold signed digits: 0, 1 or -1 times a power of two. A digit is sent
// when two thirds of its value remain to be coded. So each brings its coefficient
// nearer, and none follows another in the next plane. In each plane, a block
// has a flag if it has any digits, and then for each a run of zeros, a sign, and
// whether it is the last. An adaptive arithmetic code carries these, runs in unary.
package bitplane

import (
	"math/bits"

	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// planes suffice for the largest coefficient, 2040.
const planes = 12

// A block is 8x8 samples of one colour component.
type block struct {
	component, x, y int
	// These have a bit for each coefficient: that had a digit in any plane so far, and in the latest.
	known, latest uint64
}

// blocksOf lists a picture's blocks in the order of its macroblocks.
func blocksOf(size picture.Size) (blocks []block) {
	for y := 0; y < size.Height; y += picture.Block {
		for x := 0; x < size.Width; x += picture.Block {
			for i := range 4 {
				blocks = append(blocks, block{x: x + i%2*8, y: y + i/2*8})
			}
			blocks = append(blocks, block{component: 1, x: x / 2, y: y / 2}, block{component: 2, x: x / 2, y: y / 2})
		}
	}
	return blocks
}

func (b *block) window(p *picture.Picture) kernels.Window {
	plane := p.Planes()[b.component]
	return kernels.Window{Pixels: plane.Pixels, Stride: plane.Stride}.At(b.x, b.y)
}

func (b *block) note(digits uint64) { b.known, b.latest = b.known|digits, digits }

// contexts are what both ends have learned of a frame's stream.
type contexts struct {
	// empty is for the planes above the first that has a digit.
	empty context
	// Each plane has its own flags, by whether the block is chroma, and how busy it and the one before it are.
	flags [planes][2][3][2]context
	// runs go by the coefficient's band and whether it has had a digit.
	runs [2][8][2]context
	ends [2][8][4]context
	sign context
}

func (b *block) chroma() int { return min(b.component, 1) }

// busy grades how many of a block's coefficients have had digits.
func (b *block) busy() int { return min(bits.Len(uint(bits.OnesCount64(b.known))), 3) }

func (c *contexts) flag(plane int, b *block, before uint64) *context {
	return &c.flags[plane][b.chroma()][min(b.busy(), 2)][min(before, 1)]
}

func (c *contexts) run(b *block, position int) *context {
	return &c.runs[b.chroma()][position/8][b.known>>position&1]
}

func (c *contexts) end(b *block, position int) *context {
	return &c.ends[b.chroma()][position/8][b.busy()]
}
