package h263

import "github.com/vidsim/vidsim/video/picture"

// An Enhancer codes the enhancement layer of SNR scalability, as EP pictures
// (Annex O). It is used like an Encoder, once the base layer's picture is complete.
type Enhancer struct {
	base *Encoder
	// Each prediction is priced by an Encoder that has it for its reference. The
	// forward one holds this layer's pictures and vectors; the others never move.
	forward, upward, both *Encoder
	sweep                 sweep
}

// NewEnhancer returns an enhancer of base's pictures. Unless refresh is zero,
// its pictures come in runs of that many, and a decoder that has all of a run
// and its base layer ends it with no drift.
func NewEnhancer(config Config, base *Encoder, refresh int) *Enhancer {
	return &Enhancer{
		base: base, forward: NewEncoder(config), upward: NewEncoder(config), both: NewEncoder(config),
		sweep: sweep{layout: config.Layout, pictures: refresh},
	}
}

// Begin starts the next picture, as for an Encoder.
func (e *Enhancer) Begin(source *picture.Picture, quantizer int) {
	f := e.forward
	f.begin(source, quantizer, false)
	e.sweep.advance(f.pictures-1, e.Vectors())
	for block, v := range e.Vectors() {
		column, row := f.layout.position(block)
		predictBothWays(e.both.frames.reference, f.frames.reference, e.base.Reconstruction(), column, row, v)
	}
	e.upward.frames.reference = e.base.Reconstruction()
	for _, still := range [...]*Encoder{e.upward, e.both} {
		still.source = source
		for i := range still.analyses {
			still.analyses[i].reset()
		}
		still.pricers[Inter].begin(false)
	}
	for _, mode := range [...]Mode{Inter, Intra, Upward, Bidirectional} {
		coder, as := e.coder(mode)
		coder.pricers[as].countOverheads(func(p pattern) int { return enhancedOverheadBits(mode, p) })
	}
}

// coder returns the Encoder that prices a mode, and the mode that it takes it for.
func (e *Enhancer) coder(mode Mode) (*Encoder, Mode) {
	switch mode {
	case Lifted:
		return e.upward, Skip
	case Upward:
		return e.upward, Inter
	case Bidirectional:
		return e.both, Inter
	}
	return e.forward, mode
}

// Vectors returns the vector that each macroblock has if its mode Moves.
func (e *Enhancer) Vectors() []Vector { return e.forward.Vectors() }

// Reconstruction returns this picture as a decoder that loses nothing of either layer has it.
func (e *Enhancer) Reconstruction() *picture.Picture { return e.forward.Reconstruction() }

// RefreshDue reports whether a macroblock should now take nothing from this layer's previous picture.
func (e *Enhancer) RefreshDue(block int) bool { return e.sweep.first <= block && block < e.sweep.end }

// SetDrift is as for an Encoder, for the prediction of Inter, Upward or Bidirectional.
func (e *Enhancer) SetDrift(block int, mode Mode, drift *[256]float32) {
	coder, _ := e.coder(mode)
	coder.SetDrift(block, drift)
}

// Trial is as for an Encoder. Neither a skipped nor a lifted macroblock counts drift.
func (e *Enhancer) Trial(block int, mode Mode, quantizer int) Trial {
	coder, as := e.coder(mode)
	t := coder.Trial(block, as, quantizer)
	if t.Bits == skipBits {
		t.Bits = emptyBits(mode)
	}
	return t
}

// emptyBits returns what a macroblock takes that its coder would have skipped.
func emptyBits(mode Mode) int {
	switch mode {
	case Lifted, Upward:
		return liftedBits
	case Bidirectional:
		return enhancedOverheadBits(mode, 0)
	}
	return skipBits
}

// written returns the mode in which a macroblock would really be written, and
// its bits but for the vector difference.
func (e *Enhancer) written(block int, mode Mode, quantizer int) (Mode, int) {
	coder, as := e.coder(mode)
	if as, length := coder.written(block, as, quantizer); as != Skip {
		return mode, length
	}
	switch mode {
	case Inter:
		mode = Skip
	case Upward:
		mode = Lifted
	}
	return mode, emptyBits(mode)
}

// Size returns how many bytes Encode would append, without coding anything.
func (e *Enhancer) Size(gob, quantizer int, modes []Mode) int {
	checkQuantizer(quantizer)
	f, total := e.forward, gobHeaderBits
	if gob == 0 {
		total = enhancedHeaderBits
	}
	first, end := f.layout.Blocks(gob)
	for block := first; block < end; block++ {
		mode, length := e.written(block, modes[block-first], quantizer)
		if f.sent[block], total = (Vector{}), total+length; mode.Moves() {
			f.sent[block] = e.Vectors()[block]
			total += VectorBits(f.sent[block], f.layout.predictVector(f.sent, block, first))
		}
	}
	return divideUp(total, 8)
}

// Encode is as for an Encoder. Upward with no coefficients becomes Lifted.
func (e *Enhancer) Encode(dst []byte, gob, quantizer int, modes []Mode) []byte {
	checkQuantizer(quantizer)
	f, w := e.forward, bitWriter{bytes: dst}
	writeEnhancedHeader(&w, gob, f.header.ticks, quantizer)
	first, end := f.layout.Blocks(gob)
	for block := first; block < end; block++ {
		coder, as := e.coder(modes[block-first])
		m := coder.quantize(block, as, quantizer)
		if m.mode, _ = e.written(block, modes[block-first], quantizer); m.mode.Moves() {
			m.vector = e.Vectors()[block]
		}
		modes[block-first], f.sent[block] = m.mode, m.vector
		writeEnhanced(&w, m, f.layout.predictVector(f.sent, block, first))
		column, row := f.layout.position(block)
		f.frames.enhance(e.base.Reconstruction(), column, row, m)
	}
	return w.finish()
}

// A sweep refreshes a few macroblocks of each picture, in raster order.
type sweep struct {
	layout   Layout
	pictures int // that it takes; zero for no sweep
	// The macroblocks from first up to end are due in this picture.
	first, end int
}

// advance moves to a picture, and keeps the vectors of refreshed macroblocks off those that are not yet.
func (s *sweep) advance(number int, vectors []Vector) {
	if s.pictures == 0 {
		return
	}
	phase, columns := number%s.pictures, s.layout.Columns
	s.first, s.end = phase*len(vectors)/s.pictures, (phase+1)*len(vectors)/s.pictures
	for block := max(0, s.first-columns-1); block < s.first; block++ {
		v := &vectors[block]
		if block+columns >= s.first {
			v.Y = min(v.Y, 0)
		}
		if v.Y > 0 || block+1 == s.first {
			v.X = min(v.X, 0)
		}
	}
}
