package h263

import (
	"math/bits"

	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// intraDCStep is the quantizer step of INTRADC (5.4.1).
const intraDCStep = 8

// frames is the picture being built and the one before it. The encoder and the
// decoders build pictures through it alone, so they cannot drift apart.
type frames struct {
	current, reference *picture.Picture
}

func newFrames(size picture.Size) frames {
	return frames{current: picture.New(size), reference: picture.New(size)}
}

// advance makes the current picture the reference.
func (f *frames) advance() { f.current, f.reference = f.reference, f.current }

func (f *frames) predict(column, row int, v Vector) {
	predictMacroblock(f.current, f.reference, column, row, v)
}

// reconstruct writes a macroblock's pixels into the current picture (6.3).
func (f *frames) reconstruct(column, row int, m *macroblock) {
	if m.mode != Intra {
		f.predict(column, row, m.vector)
	}
	if m.mode != Skip {
		f.addBlocks(column, row, m)
	}
}

// addBlocks adds a macroblock's residual to its prediction or, if it is intra, puts its pixels in place.
func (f *frames) addBlocks(column, row int, m *macroblock) {
	for i := range m.blocks {
		block := &m.blocks[i]
		if m.mode != Intra && block.present == 0 {
			continue
		}
		var coefficients [64]int16
		dequantizeBlock(&coefficients, block, m.quantizer)
		dst := blockWindow(f.current, column, row, i)
		if m.mode == Intra {
			coefficients[0] = intraDCStep * block.values[0]
			clearBlock(dst)
		}
		kernels.AddInverse(dst, &coefficients)
	}
}

// dequantizeBlock sets the coefficients that have a TCOEF.
func dequantizeBlock(dst *[64]int16, block *levels, quantizer int) {
	for rest := block.present; rest != 0; rest &= rest - 1 {
		position := bits.TrailingZeros64(rest) & 63
		level := int32(block.values[position])
		value := dequantize(abs(level), int32(quantizer)) * (level>>31 | 1)
		dst[position] = int16(min(max(value, -2048), 2047)) // 6.2.2
	}
}

// dequantize returns the magnitude that a positive level stands for. It is
// always odd, which keeps different inverse transforms together (6.2.1).
func dequantize(level, quantizer int32) int32 { return (2*quantizer*level + quantizer - 1) | 1 }

func clearBlock(dst window) {
	for y := range 8 {
		*(*[8]uint8)(dst.Pixels[y*dst.Stride:]) = [8]uint8{}
	}
}
