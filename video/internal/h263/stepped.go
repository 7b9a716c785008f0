package h263

import "fmt"

// MaxStep is how far DQUANT can move the quantizer, from one macroblock that is not skipped to the next (5.3.6).
const MaxStep = 2

const stepBits = 2

// NoLevels stands for the quantizer of an inter macroblock that has only its vector, and so needs no step.
const NoLevels = 0

// TrialNoLevels is Trial for such a macroblock.
func (e *Encoder) TrialNoLevels(block int) Trial {
	o := e.withoutLevels(block)
	return Trial{Bits: int(o.bits), Distortion: float64(o.distortion)}
}

func (e *Encoder) withoutLevels(block int) outcome {
	a, c := &e.analyses[block], e.transformed(block, Inter)
	o := &c.outcomes[NoLevels]
	if c.measured>>NoLevels&1 == 1 {
		return *o
	}
	sum := int64(0)
	for i := range lumaBlocks {
		for position, coefficient := range &c.spectra[i] {
			miss := int64(coefficient)
			if a.hasDrift {
				miss -= int64(a.drift[i][position])
			}
			sum += miss * miss
		}
	}
	*o = outcome{distortion: float32(sum) / (coefficientUnit * coefficientUnit), bits: uint16(overheadBits(Inter, 0, false))}
	if c.measured |= 1 << NoLevels; e.becomesSkip(block, Inter, 0) {
		o.bits = skipBits
	}
	return *o
}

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
		if total += length; own != quantizer && own != NoLevels && mode != Skip {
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
	if m.mode == Skip || m.quantizer == NoLevels {
		return 0
	}
	step := m.quantizer - *inForce
	if checkQuantizer(m.quantizer); abs(step) > MaxStep {
		panic(fmt.Sprintf("h263: DQUANT cannot go from %d to %d", *inForce, m.quantizer))
	}
	*inForce = m.quantizer
	return step
}
