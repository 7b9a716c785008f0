package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func choosePattern() {
	begin("choosePattern", "(dst, blocks, batch *int32, lumaBits *[16]int32, chromaBits *[4]int32)")
	dst, blocks, worth := pointer("dst"), pointer("blocks"), load(pointer("batch").Offset(batchWorth))
	luma, lumaBits := cheapestSubset(blocks, 4, pointer("lumaBits"), worth)
	chroma, chromaBits := cheapestSubset(blocks.Offset(4*blockBytes), 2, pointer("chromaBits"), worth)
	pattern, bits, squaredError := or(shiftLeft(luma, 2), chroma), add(lumaBits, chromaBits), zero()
	for i := range 6 {
		block, coded := blocks.Offset(i*blockBytes), shiftRight(shiftLeft(pattern, 26+i), 31)
		bits = add(bits, and(coded, block.Offset(blockBits)))
		if i < 4 {
			squaredError = add(squaredError, pick(coded, block.Offset(blockError), block.Offset(blockEnergy)))
		}
	}
	VMOVDQU(pattern, dst.Offset(pricesPattern))
	VMOVDQU(bits, dst.Offset(pricesBits))
	VMOVDQU(squaredError, dst.Offset(pricesError))
	end()
}

// cheapestSubset returns which of count blocks to code, and the length of the code that says so.
func cheapestSubset(blocks Mem, count int, lengths Mem, worth vector) (subset, length Op) {
	var best path // whose gain is the subset
	for s := range 1 << count {
		bits := unary(VPBROADCASTD, lengths.Offset(4*s))
		p := path{mul(bits, worth), bits, each(int32(s))}
		for i := range count {
			if s>>(count-1-i)&1 == 1 {
				p.cost = add(p.cost, blocks.Offset(i*blockBytes+blockCost))
			}
		}
		if s > 0 {
			p = best.unlessCheaper(p)
		}
		best = p
	}
	return best.gain, best.bits
}
