package h263

import "fmt"

// A Trial is what one macroblock costs in one mode at one quantizer.
type Trial struct {
	// Bits counts everything but the vector difference, which depends on the
	// modes of the neighbours.
	Bits int
	// Distortion is the sum of squared errors over all 256 luma pixels, seen or
	// not, before they are rounded and clipped to 8 bits.
	Distortion float64
}

// An analysis is what is known so far about one macroblock of this picture.
type analysis struct {
	inter, intra   candidate
	hasDrift       bool
	skipMeasured   bool
	skipDistortion int
	drift          [lumaBlocks][64]int16 // transformed like the coefficients
	driftedTarget  [lumaBlocks][64]int16 // the inter coefficients less the drift
}

// A candidate is a macroblock in one coded mode.
type candidate struct {
	transformed bool
	hasEnergy   bool
	counted     uint32 // a bit for each quantizer whose outcome has its bits and pattern
	measured    uint32 // and for each that has its distortion as well
	energy      int64  // the squared error if no TCOEF is sent
	outcomes    [MaxQuantizer + 1]outcome
	spectra     [allBlocks]spectrum
}

type outcome struct {
	distortion float32
	bits       uint16
	pattern    pattern
}

func (a *analysis) reset() {
	a.hasDrift, a.skipMeasured = false, false
	for _, c := range [2]*candidate{&a.inter, &a.intra} {
		c.transformed, c.hasEnergy, c.counted, c.measured = false, false, 0, 0
	}
}

func (a *analysis) candidate(mode Mode) *candidate {
	if mode == Intra {
		return &a.intra
	}
	return &a.inter
}

// SetDrift gives the expected difference between the receiver's inter prediction
// of a macroblock's luma and the encoder's (the first less the second), each
// within ±255; nil means none. Inter trials count it from now until the next
// call or Begin. It changes nothing that is coded, and drift is not kept.
func (e *Encoder) SetDrift(block int, drift *[256]float32) {
	a := &e.analyses[block]
	if drift == nil && !a.hasDrift {
		return
	}
	a.hasDrift, a.inter.hasEnergy, a.inter.measured = drift != nil, false, 0
	if drift == nil {
		return
	}
	var samples [64]float32
	for i := range a.drift {
		corner := 8*(i&1) + 128*(i>>1)
		for y := range 8 {
			*(*[8]float32)(samples[8*y:]) = [8]float32(drift[corner+16*y:])
		}
		forwardDCT(&samples)
		for position := range a.drift[i] {
			a.drift[i][position] = int16(scaledCoefficient(&samples, position))
		}
	}
}

// Trial prices a macroblock without coding it. An Inter macroblock's error is
// source - (prediction + drift + decoded residual); a skipped one's is against
// the same place in the reference, with no drift. In the first picture every
// mode is taken as Intra. Results are kept, so asking again is cheap.
func (e *Encoder) Trial(block int, mode Mode, quantizer int) Trial {
	mode = e.allowed(mode)
	if mode == Skip {
		return Trial{Bits: skipBits, Distortion: float64(e.skipDistortion(block))}
	}
	checkQuantizer(quantizer)
	c := e.analyses[block].candidate(mode)
	if c.measured>>quantizer&1 == 0 {
		e.measure(block, mode, quantizer)
	}
	return Trial{Bits: int(c.outcomes[quantizer].bits), Distortion: float64(c.outcomes[quantizer].distortion)}
}

// skipBits is the cost of a skipped macroblock: its COD.
const skipBits = 1

// checkQuantizer stops a caller's mistake from becoming a corrupt stream.
func checkQuantizer(quantizer int) {
	if quantizer < 1 || quantizer > MaxQuantizer {
		panic(fmt.Sprintf("h263: quantizer %d is not from 1 to %d", quantizer, MaxQuantizer))
	}
}

// written returns the mode in which a macroblock would really be written, and
// its bits but for the vector difference.
func (e *Encoder) written(block int, mode Mode, quantizer int) (Mode, int) {
	if mode = e.allowed(mode); mode == Skip {
		return Skip, skipBits
	}
	c := e.analyses[block].candidate(mode)
	if c.counted>>quantizer&1 == 0 {
		e.measure(block, mode, quantizer)
	}
	if e.becomesSkip(block, mode, c.outcomes[quantizer].pattern) {
		mode = Skip
	}
	return mode, int(c.outcomes[quantizer].bits)
}

func (e *Encoder) becomesSkip(block int, mode Mode, p pattern) bool {
	return mode == Inter && p == 0 && e.search.vectors[block] == Vector{}
}

// measure finds a candidate's outcome at a quantizer.
func (e *Encoder) measure(block int, mode Mode, quantizer int) {
	a, c := &e.analyses[block], e.transformed(block, mode)
	if !c.hasEnergy {
		c.energy, c.hasEnergy = a.energy(mode), true
	}
	q := newQuantization(mode, quantizer)
	total, squaredError, coded := 0, c.energy, pattern(0)
	for i := range c.spectra {
		length, gain := c.spectra[i].price(&q, a.target(mode, i))
		if length > 0 {
			total, coded = total+length, coded|patternBit(i)
		}
		if i < lumaBlocks {
			squaredError -= gain
		}
	}
	total += overheadBits(mode, coded, e.header.intra)
	if e.becomesSkip(block, mode, coded) {
		total = skipBits
	}
	c.outcomes[quantizer] = outcome{float32(squaredError) / (coefficientUnit * coefficientUnit), uint16(total), coded}
	c.counted |= 1 << quantizer
	c.measured |= 1 << quantizer
}

// target returns the coefficients that would leave the receiver no error.
func (a *analysis) target(mode Mode, block int) *[64]int16 {
	if mode == Inter && a.hasDrift && block < lumaBlocks {
		return &a.driftedTarget[block]
	}
	return &a.candidate(mode).spectra[block].coefficients
}

// energy brings the targets up to date, and returns the luma's squared error if
// no TCOEF is sent. The transform is orthonormal, so it is that of the pixels.
func (a *analysis) energy(mode Mode) (total int64) {
	for i := range lumaBlocks {
		s, target := &a.candidate(mode).spectra[i], a.target(mode, i)
		if mode == Inter && a.hasDrift {
			drift := &a.drift[i]
			for position := range target {
				target[position] = s.coefficients[position] - drift[position]
			}
		}
		for _, c := range target {
			total += int64(c) * int64(c)
		}
		if mode == Intra {
			decoded := coefficientUnit * intraDCStep * int64(s.intraDC())
			total -= decoded * (2*int64(target[0]) - decoded)
		}
	}
	return total
}
