package h263

import (
	"math"
	"math/bits"
)

// maxLevel is the largest magnitude that the syntax can carry (5.4.2).
const maxLevel = 127

// A quantization maps magnitudes to levels as the H.263 test model does: in
// steps of twice the quantizer, after taking half a quantizer off inter ones.
type quantization struct {
	quantizer  int32
	offset     int32
	reciprocal uint64 // of the step, in 32 fraction bits
	firstEvent int
}

func newQuantization(mode Mode, quantizer int) quantization {
	q := quantization{quantizer: int32(quantizer), firstEvent: firstEvent(mode)}
	q.reciprocal = uint64(math.MaxUint32/uint32(2*coefficientUnit*quantizer)) + 1
	if mode == Inter {
		q.offset = coefficientUnit / 2 * q.quantizer
	}
	return q
}

// deadZone returns the smallest magnitude that has a level.
func (q *quantization) deadZone() int32 { return 2*coefficientUnit*q.quantizer + q.offset }

// level quantizes a magnitude outside the dead zone.
func (q *quantization) level(magnitude int32) int32 {
	return min(int32(uint64(magnitude-q.offset)*q.reciprocal>>32), maxLevel)
}

// A spectrum is a transformed block, kept so that it can be quantized many
// times at a cost that depends only on how many coefficients survive.
type spectrum struct {
	// survival holds, for each coefficient, the coarsest quantizer that leaves
	// it a level. None exceeds survivalBound.
	survival      [64]uint8
	survivalBound uint8
	coefficients  [64]int16 // in zigzag order and steps of 1/coefficientUnit
}

// transform sets the spectrum from samples, which it overwrites.
func (s *spectrum) transform(samples *[64]float32, mode Mode) {
	forwardDCT(samples)
	finest := newQuantization(mode, 1)
	reciprocal := uint32(1<<20/finest.deadZone() + 1)
	var bound uint32
	for i := range s.coefficients {
		c := scaledCoefficient(samples, i)
		survival := min(uint32(abs(c))*reciprocal>>20, MaxQuantizer)
		s.coefficients[i], s.survival[i] = int16(c), uint8(survival)
		bound |= survival
	}
	s.survivalBound = uint8(bound)
	if mode == Intra {
		s.survival[0] = 0 // INTRADC is no TCOEF
	}
}

// survivors returns a bit for each coefficient that has a level, comparing
// eight at a time.
func (s *spectrum) survivors(quantizer int32) (present uint64) {
	if int32(s.survivalBound) < quantizer {
		return 0
	}
	const topBits, gather = 0x80 * eachByte, 0x0002040810204081
	lift := uint64(0x80-quantizer) * eachByte
	eight := func(at int) uint64 { return (load(s.survival[:], at) + lift) & topBits * gather >> 56 << at }
	return eight(0) | eight(8) | eight(16) | eight(24) | eight(32) | eight(40) | eight(48) | eight(56)
}

// intraDC returns the level of INTRADC, which cannot be 0 or 255 (5.4.1).
func (s *spectrum) intraDC() int16 {
	const step = intraDCStep * coefficientUnit
	return min(max((s.coefficients[0]+step/2)/step, 1), 254)
}

func (s *spectrum) quantize(dst *levels, mode Mode, q *quantization) {
	if mode == Intra {
		dst.values[0] = s.intraDC()
	}
	dst.present = s.survivors(q.quantizer)
	for rest := dst.present; rest != 0; rest &= rest - 1 {
		position := bits.TrailingZeros64(rest) & 63
		c := int32(s.coefficients[position])
		dst.values[position] = int16(q.level(abs(c)) * (c>>31 | 1))
	}
}

// price returns the bits of the block's TCOEFs, and by how much they lower its
// squared distance from target, which is in the units of coefficients.
func (s *spectrum) price(q *quantization, target *[64]int16) (length int, gain int64) {
	next := q.firstEvent
	for rest := s.survivors(q.quantizer); rest != 0; {
		position, last := bits.TrailingZeros64(rest)&63, 0
		if rest &= rest - 1; rest == 0 {
			last = 1
		}
		c := int32(s.coefficients[position])
		sign := c>>31 | 1
		level := q.level(c * sign)
		length += int(eventBits[last][(position-next)&63][min(level, escapedLevel)&15])
		next = position + 1
		decoded := int64(coefficientUnit * dequantize(level, q.quantizer) * sign)
		gain += decoded * (2*int64(target[position]) - decoded)
	}
	return length, gain
}
