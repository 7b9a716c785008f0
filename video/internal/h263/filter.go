package h263

import (
	"math"
	"math/bits"
)

// A Filter makes a parsed picture smaller by changing its levels alone. Later
// pictures are still predicted from the original, so the error drifts on.
type Filter uint8

// The filters. Strength 0 changes no level, except in Monochrome, which has no other.
const (
	Requantize    Filter = iota // adds the strength to each quantizer
	LowPass                     // drops that many coefficients from the end of the zigzag scan
	ChromaLowPass               // does so in chroma alone
	Monochrome                  // makes intra chroma grey, and drops all other chroma
)

const lastPosition = 63

func (f Filter) strongest() int {
	return [...]int{Requantize: MaxQuantizer - 1, LowPass: lastPosition, ChromaLowPass: lastPosition, Monochrome: 0}[f]
}

// firstBlock returns the first of a macroblock's blocks that the filter changes.
func (f Filter) firstBlock() int {
	if f == ChromaLowPass || f == Monochrome {
		return lumaBlocks
	}
	return 0
}

func (f Filter) quantizer(original, strength int) int {
	if f == Requantize {
		return min(original+strength, MaxQuantizer)
	}
	return original
}

// Shrink appends the picture at the least strength that takes at most target
// bytes, or else at the greatest. One step can remove half the bits, so the
// segments for which there is room stay one step milder.
func (p *Parser) Shrink(dst []byte, f Filter, target int) []byte {
	// A stronger filter can make a picture longer, so bisection could miss the least.
	strength, size := 0, p.measure(f, 0)
	for size > target && strength < f.strongest() {
		strength++
		size = p.measure(f, strength)
	}
	spared := make([]bool, len(p.segments))
	for turn := 0; turn < len(spared) && strength > 0 && size <= target; turn++ {
		i := (turn + p.firstSpared()) % len(spared)
		if extra := p.segments[i].milderSize - p.segments[i].size; size+extra <= target {
			spared[i], size = true, size+extra
		}
	}
	for i := range p.segments {
		if spared[i] {
			dst = p.appendSegment(dst, &p.segments[i], f, strength-1)
		} else {
			dst = p.appendSegment(dst, &p.segments[i], f, strength)
		}
	}
	return dst
}

// firstSpared moves by the golden ratio with each tick, which favours no part of the picture.
func (p *Parser) firstSpared() int {
	_, place := math.Modf(float64(p.header.ticks) * math.Phi)
	return int(place * float64(len(p.segments)))
}

// measure returns the picture's size in bytes. It must be called for each
// strength in turn from 0, since it recounts only the macroblocks that change.
func (p *Parser) measure(f Filter, strength int) (size int) {
	var filtered macroblock
	for i := range p.segments {
		s := &p.segments[i]
		total := s.headerBits
		for block := s.first; block < s.end; block++ {
			m := &p.macroblocks[block]
			if strength == 0 || f.changes(&m.macroblock, strength) {
				w := bitWriter{bytes: p.scratch[:0]}
				p.writeFiltered(&w, &filtered, m, f, strength)
				m.bits, p.scratch = w.length(), w.bytes
			}
			total += m.bits
		}
		s.milderSize, s.size = s.size, divideUp(total, 8)
		size += s.size
	}
	return size
}

// changes reports whether a macroblock may differ from itself one step milder.
func (f Filter) changes(m *macroblock, strength int) bool {
	if m.mode == Skip || f == Requantize {
		return m.mode != Skip
	}
	var present uint64
	for i := f.firstBlock(); i < allBlocks; i++ {
		present |= m.blocks[i].present
	}
	return present>>(lastPosition+1-strength)&1 != 0
}

func (p *Parser) appendSegment(dst []byte, s *parsedSegment, f Filter, strength int) []byte {
	w, r := bitWriter{bytes: dst}, bitReader{bytes: s.bytes}
	w.copyBits(&r, s.quantizerAt)
	w.write(uint32(f.quantizer(r.read(quantizerBits), strength)), quantizerBits)
	w.copyBits(&r, s.headerBits-r.position)
	var filtered macroblock
	for block := s.first; block < s.end; block++ {
		p.writeFiltered(&w, &filtered, &p.macroblocks[block], f, strength)
	}
	return w.finish()
}

// writeFiltered writes m, with filtered as its working space.
func (p *Parser) writeFiltered(w *bitWriter, filtered *macroblock, m *parsedMacroblock, f Filter, strength int) {
	filtered.mode, filtered.vector, filtered.quantizer = m.mode, m.vector, f.quantizer(m.quantizer, strength)
	step := filtered.quantizer - f.quantizer(m.inForce, strength)
	if m.mode != Skip {
		f.apply(filtered, &m.macroblock, strength)
		// Skipping keeps the vector zero, so no neighbour's prediction changes. It cannot carry DQUANT.
		if m.mode == Inter && m.vector == (Vector{}) && step == 0 && filtered.pattern() == 0 {
			filtered.mode = Skip
		}
	}
	writeStepped(w, filtered, m.predicted, p.header.intra, step)
}

// apply sets the levels of dst, which has its quantizer already.
func (f Filter) apply(dst, m *macroblock, strength int) {
	for i := range m.blocks {
		to, from := &dst.blocks[i], &m.blocks[i]
		to.values[0] = from.values[0]
		switch {
		case i < f.firstBlock():
			to.keep(from, math.MaxUint64)
		case f == Monochrome:
			to.present, to.values[0] = 0, middleDC
		case f == Requantize:
			to.requantize(from, int32(m.quantizer), int32(dst.quantizer))
		default:
			to.keep(from, math.MaxUint64>>strength)
		}
	}
}

// keep copies the TCOEFs at some positions.
func (l *levels) keep(from *levels, positions uint64) {
	l.present = from.present & positions
	for rest := l.present; rest != 0; rest &= rest - 1 {
		position := bits.TrailingZeros64(rest) & lastPosition
		l.values[position] = from.values[position]
	}
}

// requantize gives each TCOEF the level of the coarser quantizer whose step it falls in.
func (l *levels) requantize(from *levels, quantizer, coarser int32) {
	l.present = 0
	for rest := from.present; rest != 0; rest &= rest - 1 {
		position := bits.TrailingZeros64(rest) & lastPosition
		level := int32(from.values[position])
		if magnitude := dequantize(abs(level), quantizer) / (2 * coarser); magnitude != 0 {
			l.present |= 1 << position
			l.values[position] = int16(magnitude * (level>>31 | 1))
		}
	}
}
