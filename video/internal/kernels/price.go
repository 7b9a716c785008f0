package kernels

import (
	"math"
	"math/bits"
)

// Lanes is how many quantizers a Batch holds.
const Lanes = 8

// A macroblock has four blocks of luma, then two of chroma.
const (
	lumaBlocks = 4
	allBlocks  = 6
)

// Syntax is what bits are spent on in one kind of macroblock.
type Syntax struct {
	Events *EventBits
	First  int // the first position that events cover: 0 or 1
	// The bits that say which blocks have events, the first block highest.
	LumaBits   [1 << lumaBlocks]int32
	ChromaBits [1 << (allBlocks - lumaBlocks)]int32
}

// A Batch prices macroblocks at several quantizers at once, one in each lane of
// the vector registers.
type Batch struct {
	Syntax Syntax
	// The assembly reads these five in this order.
	step, base, offset, reciprocal, worth [Lanes]int32

	quantizers []Quantizer
	storage    [Lanes]Quantizer
	// The least magnitudes that may have a level of 1, and of 2, in any lane.
	deadZone, secondLevel int32

	blocks  [allBlocks]blockPrices
	prices  Prices
	noDrift Spectrum
}

// blockPrices is one block at each quantizer, if it has events. Its energy is
// its squared error if it has none.
type blockPrices struct{ cost, bits, squaredError, energy [Lanes]int32 }

// Prices is a macroblock at each quantizer of a Batch.
type Prices struct {
	Pattern [Lanes]int32  // a bit for each block that has events, the first highest
	Bits    [Lanes]int32  // of the pattern and the events
	Error   [Lanes]uint32 // the luma's squared distance from spectrum less drift
}

// Load sets the quantizers: at least one, and at most Lanes.
func (b *Batch) Load(quantizers []Quantizer) {
	b.quantizers = append(b.storage[:0], quantizers...)
	b.deadZone, b.secondLevel = math.MaxInt16, math.MaxInt16
	for lane, q := range quantizers {
		b.step[lane], b.base[lane], b.offset[lane] = q.step(), q.base(), q.Offset
		b.reciprocal[lane], b.worth[lane] = q.reciprocal(), q.Worth
		b.deadZone, b.secondLevel = min(b.deadZone, q.deadZone()), min(b.secondLevel, q.deadZone()+q.step())
	}
}

// Price chooses a macroblock's levels and coded blocks at each quantizer. The
// drift, which may be nil, changes only the Error. The result holds until the
// next call, in the lanes that are loaded.
func (b *Batch) Price(spectra *[allBlocks]Spectrum, drift *[lumaBlocks]Spectrum) *Prices {
	if !hasAVX2 {
		return b.priceTwin(spectra, drift)
	}
	for i := range spectra {
		priceBlockAVX2(&b.blocks[i].cost[0], &spectra[i], b.driftOf(drift, i), &b.step[0],
			&b.Syntax.Events.lengths[0][0][0], b.Syntax.First, int(b.deadZone), int(b.secondLevel))
	}
	choosePatternAVX2(&b.prices.Pattern[0], &b.blocks[0].cost[0], &b.step[0], &b.Syntax.LumaBits, &b.Syntax.ChromaBits)
	return &b.prices
}

func (b *Batch) driftOf(drift *[lumaBlocks]Spectrum, block int) *Spectrum {
	if drift == nil || block >= lumaBlocks {
		return &b.noDrift
	}
	return &drift[block]
}

func (b *Batch) priceTwin(spectra *[allBlocks]Spectrum, drift *[lumaBlocks]Spectrum) *Prices {
	for i := range spectra {
		b.priceBlockTwin(&b.blocks[i], &spectra[i], b.driftOf(drift, i))
	}
	for lane := range b.quantizers {
		luma := b.cheapestSubset(b.blocks[:lumaBlocks], b.Syntax.LumaBits[:], lane)
		chroma := b.cheapestSubset(b.blocks[lumaBlocks:], b.Syntax.ChromaBits[:], lane)
		pattern, length, total := luma<<2|chroma, b.Syntax.LumaBits[luma]+b.Syntax.ChromaBits[chroma], uint32(0)
		for i := range b.blocks {
			block := &b.blocks[i]
			squaredError := block.energy[lane]
			if pattern>>(allBlocks-1-i)&1 == 1 {
				length, squaredError = length+block.bits[lane], block.squaredError[lane]
			}
			if i < lumaBlocks {
				total += uint32(squaredError)
			}
		}
		b.prices.Pattern[lane], b.prices.Bits[lane], b.prices.Error[lane] = pattern, length, total
	}
	return &b.prices
}

func (b *Batch) priceBlockTwin(dst *blockPrices, s, drift *Spectrum) {
	var energy int32
	for position, c := range s {
		target := int32(c - drift[position])
		energy += target * target
	}
	widest := outsideTwin(s, b.deadZone) &^ uint64(b.Syntax.First)
	candidates, deadZone := widest, b.deadZone
	for lane, q := range b.quantizers {
		if q.deadZone() < deadZone { // otherwise the last lane's are all that can be left
			candidates = widest
		}
		deadZone = q.deadZone()
		for rest := candidates; rest != 0; rest &= rest - 1 {
			position := bits.TrailingZeros64(rest) & 63
			candidates &^= uint64(uint32(abs(int32(s[position]))-deadZone)>>31) << position
		}
		p, squaredError := path{cost: noLevels}, energy
		if candidates != 0 {
			p = q.search(s, candidates, b.Syntax.First, b.Syntax.Events)
		}
		for rest := p.present; rest != 0; rest &= rest - 1 {
			position := bits.TrailingZeros64(rest) & 63
			c := int32(s[position])
			level := q.level(abs(c), b.reciprocal[lane]) - int32(p.lowered>>position&1)
			decoded := (level*q.step() + q.base()) * (c>>31 | 1)
			squaredError -= decoded * (2*(c-int32(drift[position])) - decoded)
		}
		dst.cost[lane], dst.bits[lane], dst.squaredError[lane], dst.energy[lane] = p.cost, p.bits, squaredError, energy
	}
}

// cheapestSubset returns which of some blocks to code, given the length of the code for each subset.
func (b *Batch) cheapestSubset(blocks []blockPrices, lengths []int32, lane int) (best int32) {
	var costs [1 << lumaBlocks]int32 // of each subset's blocks
	least := b.worth[lane] * lengths[0]
	for subset := uint(1); subset < uint(len(lengths)); subset++ {
		costs[subset] = costs[subset&(subset-1)] + blocks[len(blocks)-1-bits.TrailingZeros(subset)].cost[lane]
		if cost := costs[subset] + b.worth[lane]*lengths[subset]; cost < least {
			best, least = int32(subset), cost
		}
	}
	return best
}
