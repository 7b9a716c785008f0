package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// momentsBytes is the size of a kernels.Moments.
const momentsBytes = 16

func similarityKernels() {
	cellMoments()
	similarity()
}

// cellMoments does four cells at a time.
func cellMoments() {
	begin("cellMoments", "(dst *int32, a *uint8, aStride int, b *uint8, bStride, groups int)")
	dst, a, b := pointer("dst"), rows("a"), rows("b")
	repeat("group", integer("groups"), func() {
		rowA, rowB := cursor{Mem{Base: GP64()}, a.stride}, cursor{Mem{Base: GP64()}, b.stride}
		MOVQ(a.Base, rowA.Base)
		MOVQ(b.Base, rowB.Base)
		sumA, sumB, squares, products := zero(), zero(), zero(), zero()
		for range 4 {
			p, q := unary(VPMOVZXBW, rowA.Mem), unary(VPMOVZXBW, rowB.Mem)
			sumA, sumB = operator(VPADDW)(sumA, p), operator(VPADDW)(sumB, q)
			squares = add(squares, add(sumPairedProducts(p, p), sumPairedProducts(q, q)))
			products = add(products, sumPairedProducts(p, q))
			rowA.advance()
			rowB.advance()
		}
		// Each half of a register holds two cells, in two lanes each.
		pairUp := operator(VPHADDD)
		firsts := pairUp(sumPairedProducts(sumA, each[int16](1)), sumPairedProducts(sumB, each[int16](1)))
		seconds := pairUp(squares, add(products, products))
		even, odd := call(VSHUFPS, U8(0b10_00_10_00), seconds, firsts), call(VSHUFPS, U8(0b11_01_11_01), seconds, firsts)
		VMOVDQU(call(VPERM2I128, U8(0x20), odd, even), dst)
		VMOVDQU(call(VPERM2I128, U8(0x31), odd, even), dst.Offset(vectorBytes))
		ADDQ(U8(4*momentsBytes), dst.Base)
		ADDQ(U8(16), a.Base)
		ADDQ(U8(16), b.Base)
	})
	end()
}

// similarity does four windows at a time.
func similarity() {
	begin("similarity", "(sums *[4]float64, above, below *int32, groups int)")
	sums, above, below := pointer("sums"), pointer("above"), pointer("below")
	total := load(sums)
	repeat("group", integer("groups"), func() {
		twoWindows := func(first int) vector {
			left, right := first*momentsBytes, (first+1)*momentsBytes
			return add(add(above.Offset(left), above.Offset(right)), add(below.Offset(left), below.Offset(right)))
		}
		low, high := twoWindows(0), twoWindows(2)
		inOrder := func(v vector) vector { return call(VPERMD, v, load(table[int32](0, 4, 1, 5, 2, 6, 3, 7))) }
		upper := func(v vector) vector { return call(VPERM2I128, U8(1), v, v) }
		a, squares := inOrder(operator(VPUNPCKLDQ)(low, high)), inOrder(operator(VPUNPCKHDQ)(low, high))
		b, products := upper(a), upper(squares)
		cross, energy := shiftLeft(mul(a, b), 1), add(mul(a, a), mul(b, b))
		term := func(luminance, moment vector) vector {
			contrast := add(sub(shiftLeft(moment, 6), luminance), each[int32](235963))
			return operator(VMULPD)(unary(VCVTDQ2PD, add(luminance, each[int32](416)).AsX()), unary(VCVTDQ2PD, contrast.AsX()))
		}
		VADDPD(operator(VDIVPD)(term(cross, products), term(energy, squares)), total, total)
		ADDQ(U8(4*momentsBytes), above.Base)
		ADDQ(U8(4*momentsBytes), below.Base)
	})
	VMOVDQU(total, sums)
	end()
}
