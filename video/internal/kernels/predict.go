package kernels

import "encoding/binary"

// Predict writes a square of side 8 or 16 that lies half a pixel to the right
// of src if right is 1, and half a pixel below if down is 1. Halves round up.
func Predict(dst, src Window, size, right, down int) {
	if !hasAVX2 {
		predictTwin(dst, src, size, right, down)
		return
	}
	to, from := dst.corner(size, size), src.corner(size+right, size+down)
	switch diagonal := right&down == 1; {
	case size == side && diagonal:
		averageFour16AVX2(to, dst.Stride, from, src.Stride)
	case size == side:
		averageTwo16AVX2(to, dst.Stride, from, src.Stride, right+down*src.Stride)
	case diagonal:
		averageFour8AVX2(to, dst.Stride, from, src.Stride)
	default:
		averageTwo8AVX2(to, dst.Stride, from, src.Stride, right+down*src.Stride)
	}
}

// predictTwin works in strips of the eight pixels that fit in a word.
func predictTwin(dst, src Window, size, right, down int) {
	for x := 0; x < size; x += 8 {
		switch to, from := dst.At(x, 0), src.At(x, 0); right + down {
		case 0:
			copyStrip(to, from, size)
		case 1:
			averageTwo(to, from, size, right+down*src.Stride)
		default:
			averageFour(to, from, size)
		}
	}
}

// eachByte times a byte repeats it across a word.
const eachByte = 0x0101010101010101

func load(pixels []uint8, at int) uint64 { return binary.LittleEndian.Uint64(pixels[at : at+8 : at+8]) }

func store(pixels []uint8, at int, word uint64) {
	binary.LittleEndian.PutUint64(pixels[at:at+8:at+8], word)
}

func copyStrip(dst, src Window, rows int) {
	for y := range rows {
		store(dst.Pixels, y*dst.Stride, load(src.Pixels, y*src.Stride))
	}
}

// averageTwo writes (a + b + 1) / 2, where b lies offset bytes after a.
func averageTwo(dst, src Window, rows, offset int) {
	for y := range rows {
		a, b := load(src.Pixels, y*src.Stride), load(src.Pixels, y*src.Stride+offset)
		store(dst.Pixels, y*dst.Stride, halfSum(a, b)+(a^b)&eachByte)
	}
}

// halfSum returns (a + b) / 2 in each byte, rounded down.
func halfSum(a, b uint64) uint64 { return a&b + (a^b)>>1&(0x7f*eachByte) }

// averageFour writes (a + b + c + d + 2) / 4. The lowest two bits of the
// pixels are summed apart from the rest, so that no byte overflows.
func averageFour(dst, src Window, rows int) {
	const lowBits = 3 * eachByte
	pair := func(at int) (high, low uint64) {
		a, b := load(src.Pixels, at), load(src.Pixels, at+1)
		return a&^lowBits>>2 + b&^lowBits>>2, a&lowBits + b&lowBits
	}
	highAbove, lowAbove := pair(0)
	for y := range rows {
		high, low := pair((y + 1) * src.Stride)
		store(dst.Pixels, y*dst.Stride, highAbove+high+(lowAbove+low+2*eachByte)>>2&lowBits)
		highAbove, lowAbove = high, low
	}
}
