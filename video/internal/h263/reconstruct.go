package h263

import (
	"math/bits"

	"github.com/vidsim/vidsim/video/picture"
)

// intraDCStep is the quantizer step of INTRADC (5.4.1).
const intraDCStep = 8

// frames is the picture being built and the one before it. The encoder and the
// decoders build pictures through it alone, so they cannot drift apart.
type frames struct {
	current, reference *picture.Picture
	roundDown          bool
}

func newFrames(size picture.Size) frames {
	return frames{current: picture.New(size), reference: picture.New(size)}
}

// advance makes the current picture the reference.
func (f *frames) advance() { f.current, f.reference = f.reference, f.current }

func (f *frames) predict(column, row int, v Vector) {
	predictMacroblock(f.current, f.reference, column, row, v, f.roundDown)
}

// reconstruct writes a macroblock's pixels into the current picture (6.3).
func (f *frames) reconstruct(column, row int, m *macroblock) {
	if m.mode != Intra {
		f.predict(column, row, m.vector)
	}
	if m.mode == Skip {
		return
	}
	for i := range m.blocks {
		block := &m.blocks[i]
		if m.mode == Inter && block.present == 0 {
			continue
		}
		var samples [64]int32
		rows := dequantizeBlock(&samples, block, m.quantizer)
		dst := blockWindow(f.current, column, row, i)
		if m.mode == Intra {
			samples[0], rows = intraDCStep*int32(block.values[0]), rows|1
			clearBlock(dst)
		}
		inverseDCT(&samples, rows)
		addBlock(dst, &samples)
	}
}

// dequantizeBlock puts a block's TCOEFs in raster order, and returns a bit for
// each row that has any.
func dequantizeBlock(dst *[64]int32, block *levels, quantizer int) (rows uint8) {
	for rest := block.present; rest != 0; rest &= rest - 1 {
		position := bits.TrailingZeros64(rest) & 63
		level, at := int32(block.values[position]), zigzag[position]&63
		value := dequantize(abs(level), int32(quantizer)) * (level>>31 | 1)
		dst[at] = min(max(value, -2048), 2047) // 6.2.2
		rows |= 1 << (at / 8)
	}
	return rows
}

// dequantize returns the magnitude that a positive level stands for. It is
// always odd, which keeps different inverse transforms together (6.2.1).
func dequantize(level, quantizer int32) int32 { return (2*quantizer*level + quantizer - 1) | 1 }

func clearBlock(dst window) {
	for y := range 8 {
		store(dst.pixels, y*dst.stride, 0)
	}
}

func addBlock(dst window, samples *[64]int32) {
	for y := range 8 {
		pixels, row := (*[8]uint8)(dst.pixels[y*dst.stride:]), (*[8]int32)(samples[8*y:])
		for x, sample := range row {
			sum := int32(pixels[x]) + sample
			if uint32(sum) > 255 {
				sum = ^sum >> 31 // 0 if it was negative, else all ones
			}
			pixels[x] = uint8(sum)
		}
	}
}
