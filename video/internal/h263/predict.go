package h263

import (
	"encoding/binary"

	"github.com/vidsim/vidsim/video/picture"
)

// PredictLuma writes the 16x16 prediction of a macroblock exactly as the decoder
// forms it. The vector must point inside the stored picture.
func PredictLuma(dst *[256]uint8, reference *picture.Picture, column, row int, v Vector) {
	predict(window{dst[:], 16}, &reference.Y, column, row, 16, v, false)
}

// predictMacroblock writes a macroblock's prediction at its place in dst.
func predictMacroblock(dst, reference *picture.Picture, column, row int, v Vector, roundDown bool) {
	predict(windowAt(&dst.Y, 16*column, 16*row), &reference.Y, column, row, 16, v, roundDown)
	predict(windowAt(&dst.Cb, 8*column, 8*row), &reference.Cb, column, row, 8, v.chroma(), roundDown)
	predict(windowAt(&dst.Cr, 8*column, 8*row), &reference.Cr, column, row, 8, v.chroma(), roundDown)
}

// predict interpolates a square of side 8 or 16 (6.1.2), in strips of the eight
// pixels that fit in a word.
func predict(dst window, reference *picture.Plane, column, row, side int, v Vector, roundDown bool) {
	src := windowAt(reference, side*column+int(v.X>>1), side*row+int(v.Y>>1))
	var up uint64 = eachByte
	if roundDown {
		up = 0
	}
	for x := 0; x < side; x += 8 {
		to, from := window{dst.pixels[x:], dst.stride}, window{src.pixels[x:], src.stride}
		switch right, down := int(v.X&1), int(v.Y&1); right + down {
		case 0:
			copyStrip(to, from, side)
		case 1:
			averageTwo(to, from, side, right+down*src.stride, up)
		default:
			averageFour(to, from, side, up)
		}
	}
}

// eachByte times a byte repeats it across a word.
const eachByte = 0x0101010101010101

func load(pixels []uint8, at int) uint64 { return binary.LittleEndian.Uint64(pixels[at : at+8 : at+8]) }

func store(pixels []uint8, at int, word uint64) {
	binary.LittleEndian.PutUint64(pixels[at:at+8:at+8], word)
}

func copyStrip(dst, src window, rows int) {
	for y := range rows {
		store(dst.pixels, y*dst.stride, load(src.pixels, y*src.stride))
	}
}

// averageTwo writes (a + b + up) / 2, where b lies offset bytes after a.
func averageTwo(dst, src window, rows, offset int, up uint64) {
	for y := range rows {
		a, b := load(src.pixels, y*src.stride), load(src.pixels, y*src.stride+offset)
		store(dst.pixels, y*dst.stride, halfSum(a, b)+(a^b)&up)
	}
}

// halfSum returns (a + b) / 2 in each byte, rounded down.
func halfSum(a, b uint64) uint64 { return a&b + (a^b)>>1&(0x7f*eachByte) }

// averageFour writes (a + b + c + d + 1 + up) / 4. The lowest two bits of the
// pixels are summed apart from the rest, so that no byte overflows.
func averageFour(dst, src window, rows int, up uint64) {
	const lowBits = 3 * eachByte
	pair := func(at int) (high, low uint64) {
		a, b := load(src.pixels, at), load(src.pixels, at+1)
		return a&^lowBits>>2 + b&^lowBits>>2, a&lowBits + b&lowBits
	}
	highAbove, lowAbove := pair(0)
	for y := range rows {
		high, low := pair((y + 1) * src.stride)
		store(dst.pixels, y*dst.stride, highAbove+high+(lowAbove+low+eachByte+up)>>2&lowBits)
		highAbove, lowAbove = high, low
	}
}
