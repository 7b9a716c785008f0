// Command _generate writes the AVX2 twin of forwardGo. It is a module of its own so
// that vidsim does not depend on avo.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	outputs    = 4
	vectorSize = 32
)

func main() {
	ConstraintExpr("!purego")
	TEXT("forwardAVX2", NOSPLIT, "func(soft [][4]int16, signs, metrics []int16, decisions []uint32)")
	soft, steps := Load(Param("soft").Base(), GP64()), Load(Param("soft").Len(), GP64())
	signs, decisions := Load(Param("signs").Base(), GP64()), Load(Param("decisions").Base(), GP64())
	old, half, next := Load(Param("metrics").Base(), GP64()), Load(Param("metrics").Len(), GP64()), GP64()
	LEAQ(Mem{Base: old, Index: half, Scale: 1}, next)
	Comment("The size in bytes of the metrics of half the states.")
	SHRQ(Imm(1), half)
	zero := YMM()
	VPXOR(zero, zero, zero)
	TESTQ(steps, steps)
	JZ(LabelRef("done"))

	Label("step")
	var evidence [outputs]VecVirtual
	for i := range evidence {
		evidence[i] = YMM()
		VPBROADCASTW(Mem{Base: soft, Disp: 2 * i}, evidence[i])
	}
	offset, upper := GP64(), GP64()
	XORQ(offset, offset)
	LEAQ(Mem{Base: old, Index: half, Scale: 1}, upper)

	Label("block")
	branch := branchMetrics(evidence, Mem{Base: signs, Index: offset, Scale: outputs})
	butterflies(branch, zero, Mem{Base: old, Index: offset, Scale: 1}, Mem{Base: upper, Index: offset, Scale: 1},
		Mem{Base: next, Index: offset, Scale: 2}, Mem{Base: decisions})
	ADDQ(Imm(4), decisions)
	ADDQ(Imm(vectorSize), offset)
	CMPQ(offset, half)
	JB(LabelRef("block"))

	XCHGQ(old, next)
	ADDQ(Imm(2*outputs), soft)
	DECQ(steps)
	JNZ(LabelRef("step"))

	Label("done")
	VZEROUPPER()
	RET()
	Generate()
}

func branchMetrics(evidence [outputs]VecVirtual, signs Mem) VecVirtual {
	sum := YMM()
	VPSIGNW(signs, evidence[0], sum)
	for i := 1; i < outputs; i++ {
		term := YMM()
		VPSIGNW(signs.Offset(i*vectorSize), evidence[i], term)
		VPADDW(term, sum, sum)
	}
	return sum
}

func butterflies(branch, zero VecVirtual, lowerAt, upperAt, next, decisions Mem) {
	lower, upper := YMM(), YMM()
	VMOVDQU(lowerAt, lower)
	VMOVDQU(upperAt, upper)
	lead0, lead1, best0, best1 := YMM(), YMM(), YMM(), YMM()
	VPSUBW(branch, upper, best0)
	VPADDW(branch, upper, best1)
	VPADDW(branch, lower, lead0)
	VPSUBW(branch, lower, lead1)
	VPSUBW(best0, lead0, lead0)
	VPSUBW(best1, lead1, lead1)

	packed, word := YMM(), GP32()
	VPACKSSWB(lead1, lead0, packed)
	VPMOVMSKB(packed, word)
	MOVL(word, decisions)

	VPMAXSW(zero, lead0, lead0)
	VPMAXSW(zero, lead1, lead1)
	VPADDW(lead0, best0, best0)
	VPADDW(lead1, best1, best1)

	Comment("Interleave the even and the odd states.")
	low, high, first, second := YMM(), YMM(), YMM(), YMM()
	VPUNPCKLWD(best1, best0, low)
	VPUNPCKHWD(best1, best0, high)
	VPERM2I128(Imm(0x20), high, low, first)
	VPERM2I128(Imm(0x31), high, low, second)
	VMOVDQU(first, next)
	VMOVDQU(second, next.Offset(vectorSize))
}
