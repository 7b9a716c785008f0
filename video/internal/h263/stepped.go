package h263

import "fmt"

// MaxStep is how far DQUANT can move the quantizer, from one macroblock that is not skipped to the next (5.3.6).
const MaxStep = 2

const stepBits = 2

// Skips reports whether a macroblock would be written as skipped, and so could not change the quantizer.
func (e *Encoder) Skips(block int, mode Mode, quantizer int) bool {
	written, _ := e.written(block, mode, quantizer)
	return written == Skip
}

// SteppedSize is Size with quantizers as for EncodeStepped.
func (e *Encoder) SteppedSize(gob, quantizer int, quantizers []int, modes []Mode) int {
	checkQuantizer(quantizer)
	total := gobHeaderBits
	if gob == 0 {
		total = e.header.bits()
	}
	first, end := e.layout.Blocks(gob)
	for block := first; block < end; block++ {
		own := ownQuantizer(quantizers, block-first, quantizer)
		mode, length := e.written(block, modes[block-first], own)
		if total += length; own != quantizer && mode != Skip {
			total, quantizer = total+e.stepLength(block, mode, own), own
		}
		e.sent[block] = Vector{}
		if mode == Inter {
			e.sent[block] = e.search.vectors[block]
			total += VectorBits(e.sent[block], e.layout.predictVector(e.sent, block, first))
		}
	}
	return divideUp(total, 8)
}

func ownQuantizer(quantizers []int, i, inForce int) int {
	if quantizers == nil {
		return inForce
	}
	return quantizers[i]
}

// stepLength returns the bits that DQUANT adds to a macroblock.
func (e *Encoder) stepLength(block int, mode Mode, quantizer int) int {
	coded := e.counted(block, mode, quantizer).pattern
	plain, _ := patternCodes(mode, coded, e.header.intra, false)
	stepped, _ := patternCodes(mode, coded, e.header.intra, true)
	return int(stepped.length) - int(plain.length) + stepBits
}

// stepTo returns a macroblock's DQUANT, and brings the quantizer in force up to date.
func stepTo(m *macroblock, inForce *int) int {
	if m.mode == Skip {
		return 0
	}
	step := m.quantizer - *inForce
	if checkQuantizer(m.quantizer); abs(step) > MaxStep {
		panic(fmt.Sprintf("h263: DQUANT cannot go from %d to %d", *inForce, m.quantizer))
	}
	*inForce = m.quantizer
	return step
}
