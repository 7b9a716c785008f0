package kernels

import (
	"math"
	"math/bits"
)

// MaxLevel is the largest magnitude that H.263 can carry (5.4.2).
const MaxLevel = 127

// EventBits holds the lengths of events: a run of zeros and the level that ends it.
type EventBits struct {
	lengths [64][16][2]uint8 // by run, magnitude and LAST
	// ones has those of magnitude 1 by LAST and run, each XORed with the one 16
	// before. The assembly undoes that as it shuffles 16 at a time.
	ones [2][64]uint8
}

// NewEventBits tabulates a code, in which magnitudes from 14 on must all cost the same.
func NewEventBits(length func(last, run, magnitude int) uint8) *EventBits {
	e := &EventBits{}
	for last := range e.ones {
		for run := range e.lengths {
			for magnitude := range e.lengths[run] { // 0 is priced so that it never wins
				e.lengths[run][magnitude][last] = length(last, run, max(magnitude, 1))
			}
			if e.ones[last][run] = length(last, run, 1); run >= 16 {
				e.ones[last][run] ^= length(last, run-16, 1)
			}
		}
	}
	return e
}

// A Quantizer is a rule for choosing levels. A coefficient may take the level
// (magnitude - Offset) / (2 * Scale), the one below that, or none. The choice is
// for the least squared error plus Worth for each bit. With no Worth every
// coefficient keeps the first of these, provided that Offset is not negative.
type Quantizer struct {
	Scale         int32 // H.263's QUANT, from 1 to 31
	Offset, Worth int32 // in the units of a Spectrum, and their square
}

func (q Quantizer) step() int32 { return 2 * CoefficientUnit * q.Scale }

// base is what a level stands for beyond its steps (H.263, 6.2.1).
func (q Quantizer) base() int32 { return CoefficientUnit * ((q.Scale - 1) | 1) }

// reciprocal divides by Scale, in 16 fraction bits. It is exact below 2048.
func (q Quantizer) reciprocal() int32 { return (1<<16 + q.Scale - 1) / q.Scale }

// deadZone returns the smallest magnitude that may have a level.
func (q Quantizer) deadZone() int32 { return q.step() + q.Offset }

// A path is a choice of levels for a block's coefficients so far.
type path struct {
	cost    int32  // the worth of its bits, less the squared error that it removes
	bits    int32  // of its events
	present uint64 // a bit for each coefficient that has a level
	lowered uint64 // and for each that has the lower of its two
}

// noLevels is the cost of coding a block that can have no event.
const noLevels = 1 << 28

// search finds the cheapest levels among the given coefficients, with at least
// one event. A full trellis keeps a path for each place where the latest level
// could be. This keeps two: the one that ends latest, whose next run is the
// shortest, and the cheapest of the others.
func (q Quantizer) search(s *Spectrum, candidates uint64, first int, events *EventBits) path {
	var latest, older path
	ended := path{cost: noLevels}
	step, base, reciprocal := q.step(), q.base(), q.reciprocal()
	for ; candidates != 0; candidates &= candidates - 1 {
		position := bits.TrailingZeros64(candidates) & 63
		magnitude := abs(int32(s[position]))
		level := q.level(magnitude, reciprocal)
		// An option is its cost, then a byte of these flags, then a byte of its length,
		// so that the least is found without a branch.
		const fromOlder, lowered = 2, 1
		open, ending := int64(math.MaxInt64), int64(math.MaxInt64)
		offer := func(from *path, level int32, flags int64) {
			decoded := level*step + base
			length := &events.lengths[(position-max(bits.Len64(from.present), first))&63][min(level, 15)&15]
			cost := from.cost - decoded*(2*magnitude-decoded)
			open = min(open, int64(cost+q.Worth*int32(length[0]))<<16|flags<<8|int64(length[0]))
			ending = min(ending, int64(cost+q.Worth*int32(length[1]))<<16|flags<<8|int64(length[1]))
		}
		offer(&latest, level, 0)
		offer(&older, level, fromOlder)
		if level > 1 {
			offer(&latest, level-1, lowered)
			offer(&older, level-1, fromOlder|lowered)
		}
		take := func(option int64) path {
			from := latest
			if option>>8&fromOlder != 0 {
				from = older
			}
			return path{int32(option >> 16), from.bits + int32(option&255), from.present | 1<<position, from.lowered | uint64(option>>8&lowered)<<position}
		}
		if p := take(ending); p.cost < ended.cost {
			ended = p
		}
		p := take(open)
		if latest.cost <= older.cost {
			older = latest
		}
		latest = p
	}
	return ended
}

func (q Quantizer) level(magnitude, reciprocal int32) int32 {
	return min((magnitude-q.Offset)>>4*reciprocal>>16, MaxLevel)
}

// candidates returns a bit for each coefficient from first on that may have a level.
func (q Quantizer) candidates(s *Spectrum, first int) uint64 {
	if hasAVX2 {
		return outsideAVX2(s, int(q.deadZone())) &^ uint64(first)
	}
	return outsideTwin(s, q.deadZone()) &^ uint64(first)
}

func outsideTwin(s *Spectrum, deadZone int32) (outside uint64) {
	limit := deadZone*deadZone - 1
	bit := func(c int16) uint64 { return uint64(uint32(limit-int32(c)*int32(c)) >> 31) }
	for at := len(s) - 4; at >= 0; at -= 4 {
		outside = outside<<4 | bit(s[at]) | bit(s[at+1])<<1 | bit(s[at+2])<<2 | bit(s[at+3])<<3
	}
	return outside
}

// Levels writes the levels that [Batch.Price] counts if it codes the block, and
// returns a bit for each. It leaves the other entries of dst alone.
func (q Quantizer) Levels(dst *[64]int16, s *Spectrum, syntax *Syntax) (present uint64) {
	p := path{present: q.candidates(s, syntax.First)}
	if q.Worth > 0 {
		p = q.search(s, p.present, syntax.First, syntax.Events)
	}
	reciprocal := q.reciprocal()
	for rest := p.present; rest != 0; rest &= rest - 1 {
		position := bits.TrailingZeros64(rest) & 63
		c := int32(s[position])
		dst[position] = int16((q.level(abs(c), reciprocal) - int32(p.lowered>>position&1)) * (c>>31 | 1))
	}
	return p.present
}

func abs(x int32) int32 { return max(x, -x) }
