package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// The sizes of a row of a macroblock's floats, and of them all.
const (
	rowBytes   = 2 * vectorBytes
	fieldBytes = 16 * rowBytes
)

func driftKernels() {
	for _, taps := range []int{1, 2, 4} {
		interpolate(taps)
	}
	rebase()
	clip()
	mix()
	settle()
	energy()
	expectedError()
	roughness()
}

// packedRows reads a parameter that points to a macroblock's floats.
func packedRows(name string) cursor {
	c := cursor{pointer(name), GP64()}
	MOVQ(U32(rowBytes), c.stride)
	return c
}

// eachHalfRow runs body for the left and the right half of sixteen rows.
func eachHalfRow(body func(half int), cursors ...cursor) {
	repeat("row", U32(16), func() {
		body(0)
		body(1)
		for _, c := range cursors {
			c.advance()
		}
	})
}

func (c cursor) floats(half int) Mem    { return c.Offset(vectorBytes * half) }
func (c cursor) pixels(half int) vector { return unary(VPMOVZXBD, c.Offset(8*half)) }

func difference(a, b cursor, half int) vector {
	return unary(VCVTDQ2PS, sub(a.pixels(half), b.pixels(half)))
}

// A sum has a lane for each column of a macroblock.
type sum [2]vector

func newSum() sum                { return sum{zero(), zero()} }
func (s sum) add(half int, v Op) { VADDPS(v, s[half], s[half]) }
func (s sum) returnAs(index int) { returnFloat(fold(addF, addF(s[0], s[1])), index) }
func squared(v vector) vector    { return mulF(v, v) }

func interpolate(taps int) {
	begin(fmt.Sprint("interpolate", taps), "(dst *[256]float32, src *float32, srcStride, offset int, scale float32)")
	dst, src, offset, scale := packedRows("dst"), rows("src"), integer("offset"), floatParameter("scale")
	eachHalfRow(func(half int) {
		at := src.floats(half)
		v := load(at)
		switch taps {
		case 2:
			v = mulF(addF(v, at.Idx(offset, 1)), scale)
		case 4:
			v = mulF(addF(addF(v, at.Offset(4)), addF(at.Idx(offset, 1), at.Offset(4).Idx(offset, 1))), scale)
		}
		VMOVDQU(v, dst.floats(half))
	}, dst, src)
	end()
}

func rebase() {
	begin("rebase", "(mean *[256]float32, from *uint8, fromStride int, to *uint8, toStride int)")
	mean, from, to := packedRows("mean"), rows("from"), rows("to")
	eachHalfRow(func(half int) {
		VMOVDQU(addF(difference(from, to, half), mean.floats(half)), mean.floats(half))
	}, mean, from, to)
	end()
}

func clip() {
	begin("clip", "(mean *[256]float32, base *uint8, baseStride int)")
	mean, base, black, white := packedRows("mean"), rows("base"), zero(), load(each[float32](255))
	eachHalfRow(func(half int) {
		pixels := unary(VCVTDQ2PS, base.pixels(half))
		raised := operator(VMAXPS)(subF(black, pixels), mean.floats(half))
		VMOVDQU(operator(VMINPS)(subF(white, pixels), raised), mean.floats(half))
	}, mean, base)
	end()
}

// mix takes each block as a pointer to its means, which its variances follow.
func mix() {
	begin("mix", "(block, other *[256]float32, probability float32)")
	block, other, probability := packedRows("block"), packedRows("other"), floatParameter("probability")
	keep := subF(each[float32](1), probability)
	eachHalfRow(func(half int) {
		mean, variance := load(block.floats(half)), block.floats(half).Offset(fieldBytes)
		gap := subF(other.floats(half), mean)
		VMOVDQU(gap, other.floats(half))
		VMOVDQU(addF(mean, mulF(probability, gap)), block.floats(half))
		spread := addF(mulF(mulF(keep, gap), gap), other.floats(half).Offset(fieldBytes))
		VMOVDQU(addF(mulF(keep, variance), mulF(probability, spread)), variance)
	}, block, other)
	end()
}

func settle() {
	begin("settle", "(dst *float32, dstStride int, src *[256]float32) float32")
	dst, src, bias, total := rows("dst"), packedRows("src"), load(each[float32](1.0/1024)), newSum()
	magnitude := load(each[int32](1<<31 - 1))
	eachHalfRow(func(half int) {
		v := subF(addF(bias, src.floats(half)), bias)
		VMOVDQU(v, dst.floats(half))
		total.add(half, and(v, magnitude))
	}, dst, src)
	total.returnAs(0)
	end()
}

func energy() {
	begin("energy", "(block *[256]float32) (bias, variance float32)")
	block, bias, variance := packedRows("block"), newSum(), newSum()
	eachHalfRow(func(half int) {
		bias.add(half, squared(load(block.floats(half))))
		variance.add(half, block.floats(half).Offset(fieldBytes))
	}, block)
	bias.returnAs(0)
	variance.returnAs(1)
	end()
}

func expectedError() {
	begin("expectedError", "(mean, variance *float32, meanStride int, source *uint8, sourceStride int, shown *uint8, shownStride int) float32")
	mean, source, shown, total := rows("mean"), rows("source"), rows("shown"), newSum()
	variance := cursor{pointer("variance"), mean.stride}
	eachHalfRow(func(half int) {
		total.add(half, addF(squared(subF(difference(source, shown, half), mean.floats(half))), variance.floats(half)))
	}, mean, variance, source, shown)
	total.returnAs(0)
	end()
}

// roughness reads two floats past the means, into the variances, and masks them out.
func roughness() {
	begin("roughness", "(block *[256]float32) (energy, across1, across2, down1, down2 float32)")
	for result, d := range []struct{ order, right, down int }{{0, 0, 0}, {1, 1, 0}, {2, 1, 0}, {1, 0, 1}, {2, 0, 1}} {
		block, total, inside := packedRows("block"), newSum(), make([]int32, 8)
		for x := range 8 - d.order*d.right {
			inside[x] = -1
		}
		repeat(fmt.Sprint("row", result), U32(16-d.order*d.down), func() {
			for half := range total {
				v := finiteDifference(block.floats(half), d.order, 4*d.right+rowBytes*d.down)
				if half == 1 && d.right == 1 {
					v = and(v, table(inside...))
				}
				total.add(half, squared(v))
			}
			block.advance()
		})
		total.returnAs(result)
	}
	end()
}

func finiteDifference(at Mem, order, offset int) vector {
	if order == 0 {
		return load(at)
	}
	return subF(finiteDifference(at, order-1, offset), finiteDifference(at.Offset(offset), order-1, offset))
}
