// Package h263 encodes and decodes ITU-T H.263 video: the baseline syntax, with
// the custom picture formats and slices of version 2. Clause numbers in comments are the
// Recommendation's.
//
// The [Encoder] chooses only vectors and levels. It prices each mode and
// quantizer, and codes what its caller chooses, one group of blocks (GOB) at a
// time. A [Decoder] takes those GOBs as packets and conceals the lost ones. A
// [Parser] reads a picture's levels without decoding it, and writes it back through
// a [Filter]. A [Slicer] and a [SliceDecoder] work with slices in place of GOBs,
// and an [Enhancer] and an [EnhancedDecoder] with an SNR layer.
package h263

import (
	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// Mode is how a macroblock is coded.
type Mode uint8

// The modes of a macroblock.
const (
	Skip  Mode = iota // copied from the same place in the previous picture
	Inter             // predicted by a vector, plus a residual
	Intra             // coded on its own
)

// MaxQuantizer is the coarsest quantizer. The finest is 1.
const MaxQuantizer = 31

// A macroblock has four luma blocks in raster order, then Cb and Cr (4.2.5).
const (
	lumaBlocks = 4
	allBlocks  = 6
)

// A macroblock is what the syntax carries for 16x16 pixels. Quantization and
// parsing fill one in; writing and reconstruction read it.
type macroblock struct {
	mode      Mode
	vector    Vector // zero unless the mode is Inter
	quantizer int
	blocks    [allBlocks]levels
}

// levels holds the quantized coefficients of one block, in zigzag order.
type levels struct {
	// present has bit i set when values[i] is a TCOEF. The other values are
	// stale, except that values[0] of an intra block is its INTRADC.
	present uint64
	values  [64]int16
}

// A pattern has a bit for each block that has TCOEFs, the first block highest.
type pattern uint8

func patternBit(block int) pattern { return 1 << (allBlocks - 1 - block) }

func (m *macroblock) pattern() pattern {
	var p pattern
	for i := range m.blocks {
		if m.blocks[i].present != 0 {
			p |= patternBit(i)
		}
	}
	return p
}

// firstEvent returns the first zigzag position that TCOEFs cover in a mode.
func firstEvent(mode Mode) int {
	if mode == Intra {
		return 1
	}
	return 0
}

type window = kernels.Window

func packed(luma *[256]uint8) window { return window{Pixels: luma[:], Stride: 16} }

func windowAt(plane *picture.Plane, x, y int) window {
	return window{Pixels: plane.Pixels[y*plane.Stride+x:], Stride: plane.Stride}
}

// blockWindow locates one of the six blocks of a macroblock.
func blockWindow(p *picture.Picture, column, row, block int) window {
	switch block {
	case lumaBlocks:
		return windowAt(&p.Cb, 8*column, 8*row)
	case lumaBlocks + 1:
		return windowAt(&p.Cr, 8*column, 8*row)
	default:
		return windowAt(&p.Y, 16*column+8*(block&1), 16*row+8*(block>>1))
	}
}
