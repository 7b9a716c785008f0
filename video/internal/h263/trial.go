package h263

import (
	"fmt"

	"github.com/vidsim/vidsim/video/internal/kernels"
)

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
	drift          [lumaBlocks]kernels.Spectrum
}

// A candidate is a macroblock in one coded mode.
type candidate struct {
	transformed bool
	counted     uint32 // a bit for each quantizer whose outcome has its bits and pattern
	measured    uint32 // and for each that has its distortion as well
	outcomes    [MaxQuantizer + 1]outcome
	spectra     [allBlocks]kernels.Spectrum
}

type outcome struct {
	distortion float32
	bits       uint16
	pattern    pattern
}

func (a *analysis) reset() {
	a.hasDrift, a.skipMeasured = false, false
	for _, c := range [2]*candidate{&a.inter, &a.intra} {
		c.transformed, c.counted, c.measured = false, 0, 0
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
	a.hasDrift, a.inter.measured = drift != nil, 0
	if drift == nil {
		return
	}
	for i := range a.drift {
		kernels.TransformFloats(&a.drift[i], drift[8*(i&1)+128*(i>>1):], 16)
	}
}

// Trial prices a macroblock without coding it. An Inter macroblock's error is
// source - (prediction + drift + decoded residual); a skipped one's is against
// the same place in the reference, with no drift. In an I picture every
// mode is taken as Intra. Results are kept, so asking again is cheap.
func (e *Encoder) Trial(block int, mode Mode, quantizer int) Trial {
	mode = e.allowed(mode)
	if mode == Skip {
		return Trial{Bits: skipBits, Distortion: float64(e.skipDistortion(block))}
	}
	checkQuantizer(quantizer)
	c := e.analyses[block].candidate(mode)
	e.pricers[mode].asked |= 1 << quantizer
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
	o := e.counted(block, mode, quantizer)
	if e.becomesSkip(block, mode, o.pattern) {
		mode = Skip
	}
	return mode, int(o.bits)
}

// counted returns an outcome whose bits and pattern are up to date.
func (e *Encoder) counted(block int, mode Mode, quantizer int) outcome {
	if quantizer == NoLevels {
		return e.withoutLevels(block)
	}
	c := e.analyses[block].candidate(mode)
	e.pricers[mode].asked |= 1 << quantizer
	if c.counted>>quantizer&1 == 0 {
		e.measure(block, mode, quantizer)
	}
	return c.outcomes[quantizer]
}

func (e *Encoder) becomesSkip(block int, mode Mode, p pattern) bool {
	return mode == Inter && p == 0 && e.search.vectors[block] == Vector{}
}

// measure finds a candidate's outcome at a quantizer, and at others that are
// likely to be asked for, which costs no more.
func (e *Encoder) measure(block int, mode Mode, quantizer int) {
	a, c, p := &e.analyses[block], e.transformed(block, mode), &e.pricers[mode]
	_, secondGOB := e.layout.Blocks(0)
	p.load(quantizer, p.likely(block < secondGOB)&^c.measured)
	var (
		drift  *[lumaBlocks]kernels.Spectrum
		dcGain int64
	)
	if mode == Intra {
		dcGain = intraDCGain(&c.spectra)
	} else if a.hasDrift {
		drift = &a.drift
	}
	prices := p.batch.Price(&c.spectra, drift)
	for lane, q := range p.lanes[:p.used] {
		o := &c.outcomes[q]
		o.bits, o.pattern = uint16(prices.Bits[lane]), pattern(prices.Pattern[lane])
		o.distortion = float32(int64(prices.Error[lane])-dcGain) / (coefficientUnit * coefficientUnit)
		if e.becomesSkip(block, mode, o.pattern) {
			o.bits = skipBits
		}
	}
	c.counted |= p.loaded
	c.measured |= p.loaded
}
