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

// In a kernels.EventBits, the size of one run's row, and where the table of ones starts.
const (
	runBytes = 32
	onesAt   = 64 * runBytes
)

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
	begin("priceBlock", "(dst *int32, coefficients, drift *[64]int16, batch *int32, events *uint8, first, deadZone, secondLevel int)")
	local := func() Mem { return AllocLocal(vectorBytes) }
	t := trellis{
		batch: pointer("batch"), events: pointer("events"), latest: localPath(), older: localPath(), ended: localPath(),
		latestNext: local(), olderNext: local(), own: [2]Mem{local(), local()}, felt: [2]Mem{local(), local()},
	}
	dst, coefficients, drift := pointer("dst"), pointer("coefficients"), pointer("drift")
	VMOVDQU(energyOf(coefficients, drift), dst.Offset(blockEnergy))
	small, rest := smallerThan(coefficients, "secondLevel"), smallerThan(coefficients, "deadZone")
	ORQ(integer("first"), rest) // which is 0 or 1
	NOTQ(rest)
	t.start()
	TESTQ(rest, rest)
	JZ(LabelRef("done"))
	Label("coefficient")
	position, lowered := GP64(), GP64()
	BSFQ(rest, position)
	word := func(from Mem) vector { return shiftRight(unary(VPBROADCASTW, from.Idx(position, 2)), 16) }
	c, at := word(coefficients), shiftLeft(broadcast(VPBROADCASTD, position), 5)
	magnitude, target := unary(VPABSD, c), operator(VPSIGND)(sub(c, word(drift)), c)
	BTQ(position, small)
	JCS(LabelRef("small"))
	t.offerAny(magnitude, target, at)
	JMP(LabelRef("next"))
	Label("small")
	t.offerOne(magnitude, target, at)
	Label("next")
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

// smallerThan returns a bit for each coefficient whose magnitude is below a parameter.
func smallerThan(coefficients Mem, parameter string) Register {
	limit, halves := broadcast(VPBROADCASTW, integer(parameter)), [2]GPVirtual{GP64(), GP64()}
	inside := func(i int) vector {
		return operator(VPCMPGTW)(limit, unary(VPABSW, coefficients.Offset(vectorBytes*i)))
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
	mask := smallerThan(pointer("coefficients"), "deadZone")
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

// offerAny offers each lane's paths a coefficient of any size.
func (t *trellis) offerAny(magnitude, target, position vector) {
	active, column := t.quantize(magnitude, target)
	lookUp := func(next Mem) vector {
		lengths, all := zero(), operator(VPCMPEQD)(column, column)
		VPGATHERDD(all, t.events.Idx(sub(add(position, column), next), 1), lengths)
		return lengths
	}
	afterLatest, afterOlder := lookUp(t.latestNext), lookUp(t.olderNext)
	t.step(active, position, func(last int) path {
		return t.latest.plus(t.event(afterLatest, last)).unlessCheaper(t.older.plus(t.event(afterOlder, last)))
	})
}

// offerOne does the same for one whose level is at most 1 in every lane, as most
// are. It has no level to choose, and shuffles its lengths out of a small table,
// which is much faster than gathering them.
func (t *trellis) offerOne(magnitude, target, position vector) {
	step := load(t.batch.Offset(batchStep))
	active := greater(sub(magnitude, t.batch.Offset(batchOffset)), sub(step, each[int32](1)))
	decoded := add(step, t.batch.Offset(batchBase))
	own, felt := gain(decoded, magnitude), gain(decoded, target)
	// Each lane has the two runs in its even bytes. The odd ones are negative, and so look up zero.
	runs := or(or(shiftRight(sub(position, t.latestNext), 5), shiftLeft(sub(position, t.olderNext), 16-5)), each[int16](-256))
	t.step(active, position, func(last int) path {
		lengths := t.lookUpOnes(runs, last)
		after := func(p path, bits vector) path {
			return path{add(mul(bits, t.batch.Offset(batchWorth)), p.cost), add(bits, p.bits), p.gain}
		}
		best := after(t.latest, and(lengths, each[int32](255))).unlessCheaper(after(t.older, shiftRight(lengths, 16)))
		return path{sub(best.cost, own), best.bits, add(best.gain, felt)}
	})
}

func (t *trellis) lookUpOnes(runs vector, last int) vector {
	part := func(i int) vector { return call(VBROADCASTI128, t.events.Offset(onesAt+64*last+16*i)) }
	lengths := shuffleBytes(part(0), runs)
	for i := 1; i < 4; i++ {
		lengths = xor(lengths, shuffleBytes(part(i), operator(VPSUBB)(runs, each(int8(16*i)))))
	}
	return lengths
}

// gain returns how much the squared distance from a target falls.
func gain(decoded, target vector) vector { return mul(decoded, sub(add(target, target), decoded)) }

// step updates the active lanes, given their best paths with the coefficient, as LAST or not.
func (t *trellis) step(active, position vector, extend func(last int) path) {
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
func (t *trellis) quantize(magnitude, target vector) (active, column vector) {
	level := shiftRight(mul(shiftRight(sub(magnitude, t.batch.Offset(batchOffset)), 4), t.batch.Offset(batchReciprocal)), 16)
	active = greater(level, zero())
	level = least(level, each[int32](127))
	upper := add(mul(level, t.batch.Offset(batchStep)), t.batch.Offset(batchBase))
	for i, decoded := range []vector{sub(upper, t.batch.Offset(batchStep)), upper} {
		VMOVDQU(gain(decoded, magnitude), t.own[i])
		VMOVDQU(gain(decoded, target), t.felt[i])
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
