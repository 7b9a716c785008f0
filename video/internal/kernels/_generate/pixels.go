package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func pixelKernels() {
	sad()
	squaredError()
	for _, side := range []int{8, 16} {
		averageTwo(side)
		averageFour(side)
	}
}

// twoRows loads 16 pixels from each of the next two rows.
func twoRows(c cursor) vector {
	v := YMM()
	VMOVDQU(c.Mem, v.AsX())
	VINSERTI128(U8(1), c.below(), v, v)
	LEAQ(c.Idx(c.stride, 2), c.Base)
	return v
}

func sad() {
	begin("sad", "(block *[256]uint8, other *uint8, otherStride int) int")
	block, other, sum := pointer("block"), rows("other"), zero()
	for pair := range 8 {
		sum = add(sum, call(VPSADBW, block.Offset(vectorBytes*pair), twoRows(other)))
	}
	returnInteger(fold(add, sum))
	end()
}

func squaredError() {
	begin("squaredError", "(a *uint8, aStride int, b *uint8, bStride int) int")
	a, b, sum := rows("a"), rows("b"), zero()
	for range 16 {
		difference := operator(VPSUBW)(unary(VPMOVZXBW, a.Mem), unary(VPMOVZXBW, b.Mem))
		sum = add(sum, sumPairedProducts(difference, difference))
		a.advance()
		b.advance()
	}
	returnInteger(fold(add, sum))
	end()
}

// move copies one row of a square between memory and a register.
func move(side int, from, to Op) {
	if side == 8 {
		VMOVQ(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func loadRow(side int, from Mem) vector {
	v := YMM()
	move(side, from, v.AsX())
	return v
}

var average = operator(VPAVGB) // rounds up

func averageTwo(side int) {
	begin(fmt.Sprint("averageTwo", side), "(dst *uint8, dstStride int, src *uint8, srcStride, offset int)")
	dst, src, offset := rows("dst"), rows("src"), integer("offset")
	for range side {
		move(side, average(loadRow(side, src.Mem), loadRow(side, src.Idx(offset, 1))).AsX(), dst.Mem)
		dst.advance()
		src.advance()
	}
	end()
}

// averageFour takes the average of two averages. That is one too high when it
// rounds up and either of them did.
func averageFour(side int) {
	begin(fmt.Sprint("averageFour", side), "(dst *uint8, dstStride int, src *uint8, srcStride int)")
	dst, src, ones := rows("dst"), rows("src"), load(each[int8](1))
	pair := func() (mean, odd vector) {
		left, right := loadRow(side, src.Mem), loadRow(side, src.Offset(1))
		src.advance()
		return average(left, right), xor(left, right)
	}
	meanAbove, oddAbove := pair()
	for range side {
		mean, odd := pair()
		excess := and(and(or(odd, oddAbove), xor(mean, meanAbove)), ones)
		move(side, operator(VPSUBB)(average(mean, meanAbove), excess).AsX(), dst.Mem)
		dst.advance()
		meanAbove, oddAbove = mean, odd
	}
	end()
}
