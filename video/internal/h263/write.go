package h263

import (
	"math/bits"
	"slices"
)

// intraDCBits is the length of INTRADC, whose value 128 is sent as 255 (5.4.1).
const (
	intraDCBits   = 8
	middleDC      = 128
	middleDCAlias = 255
)

// writeStepped writes the macroblock layer (5.3), with a quantizer that is step above the
// one in force. The step is from -2 to 2, and 0 for a skipped macroblock.
func writeStepped(w *bitWriter, m *macroblock, predicted Vector, intraPicture bool, step int) {
	if !intraPicture {
		w.writeFlag(m.mode == Skip) // COD
	}
	if m.mode == Skip {
		return
	}
	kind, luma := patternCodes(m.mode, m.pattern(), intraPicture, step != 0)
	w.writeCode(kind)
	w.writeCode(luma)
	if step != 0 {
		w.write(uint32(slices.Index(quantizerSteps[:], step)), 2) // DQUANT
	}
	if m.mode == Inter {
		writeVector(w, m.vector, predicted)
	}
	writeBlocks(w, m)
}

func writeVector(w *bitWriter, v, predicted Vector) {
	w.writeCode(differenceCode(v.X, predicted.X))
	w.writeCode(differenceCode(v.Y, predicted.Y))
}

func writeBlocks(w *bitWriter, m *macroblock) {
	for i := range m.blocks {
		writeBlock(w, &m.blocks[i], m.mode)
	}
}

// patternCodes returns MCBPC and CBPY.
func patternCodes(mode Mode, p pattern, intraPicture, stepped bool) (kind, luma code) {
	column := p & 3
	if stepped {
		column += 4 // each type's twin with DQUANT is on the next line
	}
	switch {
	case intraPicture:
		return intraTypeCodes[column], lumaPatternCodes[p>>2]
	case mode == Intra:
		return interTypeCodes[4*typeIntra+column], lumaPatternCodes[p>>2]
	default:
		return interTypeCodes[4*typeInter+column], lumaPatternCodes[p>>2^15]
	}
}

// overheadBits counts what a coded macroblock spends besides MVD and TCOEF.
func overheadBits(mode Mode, p pattern, intraPicture bool) int {
	kind, luma := patternCodes(mode, p, intraPicture, false)
	total := int(kind.length + luma.length)
	if !intraPicture {
		total++ // COD
	}
	if mode == Intra {
		total += allBlocks * intraDCBits
	}
	return total
}

// differenceCode returns MVD for one component, sign included.
func differenceCode(component, predicted int8) code {
	difference := wrap(component - predicted)
	c := vectorCodes[abs(difference)]
	if difference == 0 {
		return c
	}
	return code{value: c.value<<1 | uint16(uint8(difference)>>7), length: c.length + 1}
}

// VectorBits returns what a vector costs, given the one that it is coded against.
func VectorBits(v, predicted Vector) int {
	return int(differenceBits[(v.X-predicted.X)&63] + differenceBits[(v.Y-predicted.Y)&63])
}

// differenceBits is the length of MVD, by the difference's lowest six bits.
var differenceBits = func() (lengths [64]uint8) {
	for difference := range lengths {
		lengths[difference] = differenceCode(int8(difference), 0).length
	}
	return lengths
}()

// writeBlock writes the block layer (5.4).
func writeBlock(w *bitWriter, block *levels, mode Mode) {
	if mode == Intra {
		dc := uint32(block.values[0])
		if dc == middleDC {
			dc = middleDCAlias
		}
		w.write(dc, intraDCBits)
	}
	next := firstEvent(mode)
	for rest := block.present; rest != 0; {
		position, last := bits.TrailingZeros64(rest), 0
		if rest &= rest - 1; rest == 0 {
			last = 1
		}
		writeEvent(w, last, position-next, block.values[position])
		next = position + 1
	}
}

func writeEvent(w *bitWriter, last, run int, level int16) {
	if c, ok := eventCode(last, run, int(abs(level))); ok {
		w.write(uint32(c.value<<1|uint16(level)>>15), uint(c.length)+1)
		return
	}
	w.writeCode(escapeCode)
	w.write(uint32(last<<14|run<<8|int(uint8(level))), 1+6+8)
}
