package main

import (
	"math"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// A square is eight registers of eight lanes.
type square [8]vector

func transformKernels() {
	begin("transformResidual", "(dst *[64]int16, source *uint8, sourceStride int, prediction *uint8, predictionStride int)")
	source, prediction := rows("source"), rows("prediction")
	var samples square
	for y := range samples {
		samples[y] = unary(VCVTDQ2PS, sub(unary(VPMOVZXBD, source.Mem), unary(VPMOVZXBD, prediction.Mem)))
		source.advance()
		prediction.advance()
	}
	forward(samples)

	begin("transformFloats", "(dst *[64]int16, src *float32, srcStride int)")
	src := rows("src")
	for y := range samples {
		samples[y] = load(src.Mem)
		src.advance()
	}
	forward(samples)

	addInverse()
}

func transpose(s square) square {
	for i := 0; i < 8; i += 2 {
		s[i], s[i+1] = operator(VUNPCKLPS)(s[i], s[i+1]), operator(VUNPCKHPS)(s[i], s[i+1])
	}
	for i := 0; i < 8; i += 4 {
		low, high := operator(VUNPCKLPD), operator(VUNPCKHPD)
		s[i], s[i+1], s[i+2], s[i+3] = low(s[i], s[i+2]), high(s[i], s[i+2]), low(s[i+1], s[i+3]), high(s[i+1], s[i+3])
	}
	for i := range 4 {
		s[i], s[i+4] = call(VPERM2F128, U8(0x20), s[i+4], s[i]), call(VPERM2F128, U8(0x31), s[i+4], s[i])
	}
	return s
}

// zigzag returns the row and column of each coefficient, in the order of transmission.
func zigzag() (order [][2]int) {
	for diagonal := range 15 {
		start := len(order)
		for row := max(0, diagonal-7); row <= min(diagonal, 7); row++ {
			order = append(order, [2]int{row, diagonal - row})
		}
		if diagonal%2 == 0 {
			slices.Reverse(order[start:])
		}
	}
	return order
}

// gatherWords returns the sixteen 16-bit words of memory that have the given indices.
func gatherWords(from Mem, indices []int) (result vector) {
	for group := range 8 {
		mask, needed := slices.Repeat([]int8{-1}, vectorBytes), false
		for i, index := range indices {
			if index/8 == group {
				mask[2*i], mask[2*i+1], needed = int8(2*(index%8)), int8(2*(index%8)+1), true
			}
		}
		if !needed {
			continue
		}
		part := shuffleBytes(call(VBROADCASTI128, from.Offset(16*group)), table(mask...))
		if result != nil {
			part = or(result, part)
		}
		result = part
	}
	return result
}

// forward ends a kernel by transforming samples into its parameter dst.
func forward(samples square) {
	s := forwardPass(transpose(forwardPass(transpose(samples))))
	packed := AllocLocal(4 * vectorBytes)
	for row := 0; row < 8; row += 2 {
		rounded := func(row int) vector { return unary(VCVTPS2DQ, mulF(s[row], scales(row))) }
		VMOVDQU(operator(VPACKSSDW)(rounded(row), rounded(row+1)), packed.Offset(16*row))
	}
	var indices []int
	for _, at := range zigzag() { // packing interleaves the halves of two rows
		row, column := at[0], at[1]
		indices = append(indices, row/2*16+column/4*8+row%2*4+column%4)
	}
	dst := pointer("dst")
	for i := range 4 {
		VMOVDQU(gatherWords(packed, indices[16*i:][:16]), dst.Offset(vectorBytes*i))
	}
	end()
}

func scales(row int) Mem {
	gain := func(frequency int) float64 {
		if frequency == 0 {
			return math.Sqrt(8)
		}
		return 4 * math.Cos(float64(frequency)*math.Pi/16)
	}
	var values [8]float32
	for column := range values {
		values[column] = float32(8 / (gain(row) * gain(column)))
	}
	return table(values[:]...)
}

// forwardPass follows its twin operation for operation.
func forwardPass(x square) (out square) {
	const cos2, cos4, cos6 = 0.9238795325112867, math.Sqrt2 / 2, 0.3826834323650898
	times := func(v vector, factor float32) vector { return mulF(v, each(factor)) }
	butterfly := func(a, b vector) (sum, difference vector) { return addF(a, b), subF(a, b) }
	var s, d [4]vector
	for i := range s {
		s[i], d[i] = butterfly(x[i], x[7-i])
	}
	outer, slope := butterfly(s[0], s[3])
	inner, curve := butterfly(s[1], s[2])
	out[0], out[4] = butterfly(outer, inner)
	out[2], out[6] = butterfly(slope, times(addF(curve, slope), cos4))

	near, far, middle := addF(d[0], d[1]), addF(d[2], d[3]), times(addF(d[1], d[2]), cos4)
	shared := times(subF(far, near), cos6)
	low, high := addF(times(near, cos2+cos6), shared), addF(times(far, cos2-cos6), shared)
	plus, minus := butterfly(d[0], middle)
	out[1], out[7] = butterfly(plus, low)
	out[5], out[3] = butterfly(minus, high)
	return out
}

func addInverse() {
	begin("addInverse", "(dst *uint8, dstStride int, coefficients *[64]int16)")
	coefficients, indices := pointer("coefficients"), make([]int, 64)
	for position, at := range zigzag() {
		indices[8*at[1]+at[0]] = position
	}
	var columns square
	for i := 0; i < 8; i += 2 {
		pair := gatherWords(coefficients, indices[8*i:][:16])
		columns[i], columns[i+1] = unary(VPMOVSXWD, pair.AsX()), unary(VPMOVSXWD, call(VPERM2I128, U8(1), pair, pair).AsX())
	}
	samples, dst := inversePass(transpose(inversePass(columns, 9)), 20), rows("dst")
	for y := 0; y < 8; y += 2 {
		words := operator(VPACKSSDW)(add(samples[y], unary(VPMOVZXBD, dst.Mem)), add(samples[y+1], unary(VPMOVZXBD, dst.below())))
		pixels := call(VPERMD, operator(VPACKUSWB)(words, words), load(table[int32](0, 4, 1, 5, 2, 6, 3, 7)))
		VMOVQ(pixels.AsX(), dst.Mem)
		VPEXTRQ(U8(1), pixels.AsX(), dst.below())
		LEAQ(dst.Idx(dst.stride, 2), dst.Base)
	}
	end()
}

func inversePass(c square, shift int) (out square) {
	const constantBits, k1, k2, k3, k5, k6, k7 = 13, 11363, 10703, 9633, 6436, 4433, 2260
	times := func(v vector, factor int32) vector { return mul(v, each(factor)) }

	mean, fourth := add(shiftLeft(c[0], constantBits), each(int32(1)<<shift>>1)), shiftLeft(c[4], constantBits)
	outer, inner := add(mean, fourth), sub(mean, fourth)
	turn := times(add(c[2], c[6]), k6)
	wide, narrow := add(turn, times(c[2], k2-k6)), sub(turn, times(c[6], k2+k6))
	even := [4]vector{add(outer, wide), add(inner, narrow), sub(inner, narrow), sub(outer, wide)}

	sum15, sum37 := add(c[1], c[5]), add(c[3], c[7])
	all := times(add(sum15, sum37), k3)
	with15, with37 := add(all, times(sum15, k5-k3)), add(all, times(sum37, -k3-k5))
	with17, with35 := times(add(c[1], c[7]), k7-k3), times(add(c[3], c[5]), -k1-k3)
	odd := [4]vector{
		add(add(with17, with15), times(c[1], k1+k3-k5-k7)),
		add(add(with35, with37), times(c[3], k1+k3+k5-k7)),
		add(add(with35, with15), times(c[5], k1+k3-k5+k7)),
		add(add(with17, with37), times(c[7], k3+k5-k1-k7)),
	}
	for i := range even {
		out[i], out[7-i] = shiftRight(add(even[i], odd[i]), shift), shiftRight(sub(even[i], odd[i]), shift)
	}
	return out
}
