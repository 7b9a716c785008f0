package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// The fields of a kernels.Batch, a blockPrices and a Prices, each a vector long.
const (
	batchStep = vectorBytes * iota
	batchBase
	batchOffset
	batchReciprocal
	batchWorth
)

const (
	blockCost = vectorBytes * iota
	blockBits
	blockError
	blockEnergy
	blockBytes
)

const (
	pricesPattern = vectorBytes * iota
	pricesBits
	pricesError
)

// runBytes is the size of one run's row of a kernels.EventBits.
const runBytes = 32

func priceKernels() {
	outside()
	priceBlock()
	choosePattern()
}

// A path is a choice of levels so far, for a quantizer in each lane.
type path struct{ cost, bits, gain Op }

func localPath() path {
	return path{AllocLocal(vectorBytes), AllocLocal(vectorBytes), AllocLocal(vectorBytes)}
}

func (p path) plus(q path) path {
	return path{add(p.cost, q.cost), add(p.bits, q.bits), add(p.gain, q.gain)}
}

// unlessCheaper is p, but q in the lanes where that costs less.
func (p path) unlessCheaper(q path) path {
	cheaper := greater(p.cost, q.cost)
	return path{least(p.cost, q.cost), pick(cheaper, q.bits, p.bits), pick(cheaper, q.gain, p.gain)}
}

// set overwrites a path in memory, in the lanes of a mask.
func (p path) set(mask vector, q path) {
	VMOVDQU(pick(mask, q.cost, p.cost), p.cost)
	VMOVDQU(pick(mask, q.bits, p.bits), p.bits)
	VMOVDQU(pick(mask, q.gain, p.gain), p.gain)
}

// A trellis is the state of priceBlock, which needs more than the registers hold.
type trellis struct {
	batch, events         Mem
	latest, older, ended  path
	latestNext, olderNext Mem // the position after the path's last level, times runBytes
	// What the coefficient in hand gains at its lower and upper level: for the
	// encoder, and for the receiver.
	own, felt [2]Mem
}

func priceBlock() {
	begin("priceBlock", "(dst *int32, coefficients, drift *[64]int16, batch *int32, events *uint8, first, deadZone int)")
	local := func() Mem { return AllocLocal(vectorBytes) }
	t := trellis{
		batch: pointer("batch"), events: pointer("events"), latest: localPath(), older: localPath(), ended: localPath(),
		latestNext: local(), olderNext: local(), own: [2]Mem{local(), local()}, felt: [2]Mem{local(), local()},
	}
	dst, coefficients, drift := pointer("dst"), pointer("coefficients"), pointer("drift")
	VMOVDQU(energyOf(coefficients, drift), dst.Offset(blockEnergy))
	rest := insideDeadZone(coefficients)
	ORQ(integer("first"), rest) // which is 0 or 1
	NOTQ(rest)
	t.start()
	TESTQ(rest, rest)
	JZ(LabelRef("done"))
	Label("coefficient")
	position, lowered := GP64(), GP64()
	BSFQ(rest, position)
	word := func(from Mem) vector { return shiftRight(unary(VPBROADCASTW, from.Idx(position, 2)), 16) }
	t.step(word(coefficients), word(drift), shiftLeft(broadcast(VPBROADCASTD, position), 5))
	LEAQ(Mem{Base: rest, Disp: -1}, lowered)
	ANDQ(lowered, rest)
	JNZ(LabelRef("coefficient"))
	Label("done")
	VMOVDQU(load(t.ended.cost), dst.Offset(blockCost))
	VMOVDQU(load(t.ended.bits), dst.Offset(blockBits))
	VMOVDQU(sub(dst.Offset(blockEnergy), t.ended.gain), dst.Offset(blockError))
	end()
}

func broadcast(instruction func(...Op), value Register) vector {
	v := XMM()
	VMOVQ(value, v)
	return unary(instruction, v)
}

// energyOf returns, in every lane, the squared distance between two spectra.
func energyOf(coefficients, drift Mem) vector {
	total := zero()
	for at := 0; at < 4*vectorBytes; at += vectorBytes {
		target := operator(VPSUBW)(coefficients.Offset(at), drift.Offset(at))
		total = add(total, sumPairedProducts(target, target))
	}
	return unary(VPBROADCASTD, fold(add, total))
}

// insideDeadZone returns a bit for each coefficient smaller than the parameter deadZone.
func insideDeadZone(coefficients Mem) Register {
	deadZone, halves := broadcast(VPBROADCASTW, integer("deadZone")), [2]GPVirtual{GP64(), GP64()}
	inside := func(i int) vector {
		return operator(VPCMPGTW)(deadZone, unary(VPABSW, coefficients.Offset(vectorBytes*i)))
	}
	for i, half := range halves {
		VPMOVMSKB(call(VPERMQ, U8(0b11_01_10_00), operator(VPACKSSWB)(inside(2*i), inside(2*i+1))), half.As32())
	}
	SHLQ(U8(32), halves[1])
	ORQ(halves[1], halves[0])
	return halves[0]
}

func outside() {
	begin("outside", "(coefficients *[64]int16, deadZone int) uint64")
	mask := insideDeadZone(pointer("coefficients"))
	NOTQ(mask)
	Store(mask, ReturnIndex(0))
	end()
}

func (t *trellis) start() {
	nothing, first := zero(), shiftLeft(broadcast(VPBROADCASTD, integer("first")), 5)
	for _, p := range []path{t.latest, t.older, t.ended} {
		VMOVDQU(nothing, p.cost)
		VMOVDQU(nothing, p.bits)
		VMOVDQU(nothing, p.gain)
	}
	VMOVDQU(load(each[int32](1<<28)), t.ended.cost)
	VMOVDQU(first, t.latestNext)
	VMOVDQU(first, t.olderNext)
}

// step offers each lane's paths one more coefficient.
func (t *trellis) step(c, drift, position vector) {
	active, column := t.quantize(c, drift)
	lookUp := func(next Mem) vector {
		lengths, all := zero(), operator(VPCMPEQD)(column, column)
		VPGATHERDD(all, t.events.Idx(sub(add(position, column), next), 1), lengths)
		return lengths
	}
	afterLatest, afterOlder := lookUp(t.latestNext), lookUp(t.olderNext)
	extend := func(last int) path {
		return t.latest.plus(t.event(afterLatest, last)).unlessCheaper(t.older.plus(t.event(afterOlder, last)))
	}
	ending := extend(1)
	t.ended.set(and(active, greater(t.ended.cost, ending.cost)), ending)
	open := extend(0)
	retire := operator(VPANDN)(greater(t.latest.cost, t.older.cost), active)
	t.older.set(retire, t.latest)
	VMOVDQU(pick(retire, t.latestNext, t.olderNext), t.olderNext)
	t.latest.set(active, open)
	VMOVDQU(pick(active, add(position, each[int32](runBytes)), t.latestNext), t.latestNext)
}

// quantize stores what a coefficient gains. It returns the lanes where it has a
// level, and where in a run's row the lengths of the level below that begin.
func (t *trellis) quantize(c, drift vector) (active, column vector) {
	magnitude, target := unary(VPABSD, c), operator(VPSIGND)(sub(c, drift), c)
	level := shiftRight(mul(shiftRight(sub(magnitude, t.batch.Offset(batchOffset)), 4), t.batch.Offset(batchReciprocal)), 16)
	active = greater(level, zero())
	level = least(level, each[int32](127))
	upper := add(mul(level, t.batch.Offset(batchStep)), t.batch.Offset(batchBase))
	magnitude, target = add(magnitude, magnitude), add(target, target)
	for i, decoded := range []vector{sub(upper, t.batch.Offset(batchStep)), upper} {
		VMOVDQU(mul(decoded, sub(magnitude, decoded)), t.own[i])
		VMOVDQU(mul(decoded, sub(target, decoded)), t.felt[i])
	}
	return active, shiftLeft(and(active, sub(least(level, each[int32](15)), each[int32](1))), 1)
}

// event returns the better of a coefficient's two levels. Each lane of lengths
// has four bytes: the lower level without and with LAST, then the upper.
func (t *trellis) event(lengths vector, last int) path {
	option := func(upper int) path {
		mask := make([]int8, vectorBytes)
		for i := range mask {
			if mask[i] = -1; i%4 == 0 {
				mask[i] = int8(i%16 + 2*upper + last)
			}
		}
		bits := shuffleBytes(lengths, table(mask...))
		return path{sub(mul(bits, t.batch.Offset(batchWorth)), t.own[upper]), bits, t.felt[upper]}
	}
	return option(1).unlessCheaper(option(0))
}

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
