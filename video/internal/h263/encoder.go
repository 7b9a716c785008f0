package h263

import (
	"fmt"

	"github.com/vidsim/vidsim/video/picture"
)

// Config is what stays the same for a whole stream.
type Config struct {
	Layout    Layout
	FrameRate picture.FrameRate
	HalfPixel bool // whether vectors may point between pixels
	// Optimize chooses levels, coded blocks and vectors for the least squared
	// error plus the worth of their bits. Otherwise levels are the test model's.
	Optimize bool
	// CustomClock states the frame rate in the headers of standard sizes too, which takes H.263+.
	CustomClock bool
}

// An Encoder codes one stream. For each picture call Begin, then Trial and Size
// as often as needed, then Encode for each GOB in order. A quantizer outside 1
// to MaxQuantizer, or a picture of another size, is the caller's bug and panics.
type Encoder struct {
	layout    Layout
	frameRate picture.FrameRate
	pictures  int // begun so far
	header    pictureHeader

	source     *picture.Picture
	prediction *picture.Picture // by the search's vectors, filled in as needed
	frames     frames
	search     motionSearch
	pricers    [Intra + 1]pricer // by coded mode
	analyses   []analysis
	sent       []Vector // of the GOB in hand, as the decoder will know them
	interRuns  []int    // codings with coefficients since each macroblock was last intra
	macroblock macroblock
}

// NewEncoder returns an encoder that has yet to begin its first picture.
func NewEncoder(config Config) *Encoder {
	layout, blocks := config.Layout, config.Layout.BlockCount()
	header := pictureHeader{size: layout.CodedSize(), clock: standardClock}
	if sourceFormat(header.size) == customFormat || config.CustomClock {
		header.customClock, header.clock = true, nearestClock(config.FrameRate)
	}
	e := &Encoder{
		layout:     layout,
		frameRate:  config.FrameRate,
		header:     header,
		prediction: picture.New(layout.Size),
		frames:     newFrames(layout.Size),
		search:     motionSearch{layout: layout, halfPixel: config.HalfPixel, vectors: make([]Vector, blocks)},
		pricers:    [...]pricer{Inter: {mode: Inter, optimize: config.Optimize}, Intra: {mode: Intra, optimize: config.Optimize}},
		analyses:   make([]analysis, blocks),
		sent:       make([]Vector, blocks),
		interRuns:  make([]int, blocks),
	}
	if config.Optimize {
		e.search.refiner = newRefiner()
	}
	return e
}

// Begin starts the next picture: an I picture if it is the first, or else a P picture. It
// searches for motion, with quantizer as the hint that weighs vector bits. The
// source must be padded, and stay unchanged until the last GOB is encoded.
func (e *Encoder) Begin(source *picture.Picture, quantizer int) {
	e.begin(source, quantizer, e.pictures == 0)
}

// BeginIntra is Begin for an I picture.
func (e *Encoder) BeginIntra(source *picture.Picture) { e.begin(source, MaxQuantizer, true) }

func (e *Encoder) begin(source *picture.Picture, quantizer int, intra bool) {
	checkQuantizer(quantizer)
	if source.Size() != e.layout.Size {
		panic(fmt.Sprintf("h263: a %v picture was given to an encoder of %v", source.Size(), e.layout.Size))
	}
	e.source = source
	e.header.intra = intra
	e.header.ticks = e.header.clock.ticks(e.frameRate, e.pictures)
	e.pictures++
	e.frames.advance()
	for i := range e.analyses {
		e.analyses[i].reset()
	}
	e.pricers[Inter].begin(e.header.intra)
	e.pricers[Intra].begin(e.header.intra)
	if !e.header.intra {
		e.search.run(source, e.frames.reference, quantizer)
	}
}

// Vectors returns the vector that each macroblock has if it is coded Inter. All
// point inside the stored picture. The next Begin overwrites them.
func (e *Encoder) Vectors() []Vector { return e.search.vectors }

// Reconstruction returns this picture as a decoder that loses nothing has it.
// It is complete once every GOB is encoded.
func (e *Encoder) Reconstruction() *picture.Picture { return e.frames.current }

// RefreshDue reports whether a macroblock should now be intra rather than inter.
// One in 132 codings with coefficients must be, to bound the drift between
// different inverse transforms (4.4). Macroblocks fall due up to 31 codings
// early, neighbours far apart, so that they do not all do so in one picture.
func (e *Encoder) RefreshDue(block int) bool {
	const period, spread, stride = 132, 32, 13
	return e.interRuns[block] >= period-1-block*stride%spread
}

// allowed returns the mode itself, or Intra in an I picture.
func (e *Encoder) allowed(mode Mode) Mode {
	if e.header.intra {
		return Intra
	}
	return mode
}

// Size returns how many bytes Encode would append, without coding anything.
func (e *Encoder) Size(gob, quantizer int, modes []Mode) int {
	return e.SteppedSize(gob, quantizer, nil, modes)
}

// Encode appends a GOB, which has a header and fills whole bytes, and
// reconstructs it. modes has an entry for each of its macroblocks, and is
// overwritten with what was written: Inter with a zero vector and no
// coefficients becomes Skip, and in an I picture everything becomes Intra.
func (e *Encoder) Encode(dst []byte, gob, quantizer int, modes []Mode) []byte {
	return e.EncodeStepped(dst, gob, quantizer, nil, modes)
}

// EncodeStepped is Encode with a quantizer for each macroblock, unless those are nil. That of each
// one that it does not Skip must be within MaxStep of the last, or of the GOB's own for the first.
func (e *Encoder) EncodeStepped(dst []byte, gob, quantizer int, quantizers []int, modes []Mode) []byte {
	checkQuantizer(quantizer)
	w := bitWriter{bytes: dst}
	e.writeHeader(&w, gob, quantizer)
	first, end := e.layout.Blocks(gob)
	for block := first; block < end; block++ {
		m := e.quantize(block, e.allowed(modes[block-first]), ownQuantizer(quantizers, block-first, quantizer))
		modes[block-first], e.sent[block] = m.mode, m.vector
		writeStepped(&w, m, e.layout.predictVector(e.sent, block, first), e.header.intra, stepTo(m, &quantizer))
		e.reconstruct(block, m)
	}
	return w.finish()
}

func (e *Encoder) reconstruct(block int, m *macroblock) {
	column, row := e.layout.position(block)
	e.frames.reconstruct(column, row, m)
	if m.mode == Intra {
		e.interRuns[block] = 0
	} else if m.mode == Inter && m.pattern() != 0 {
		e.interRuns[block]++
	}
}

func (e *Encoder) writeHeader(w *bitWriter, gob, quantizer int) {
	switch {
	case gob == 0:
		e.header.quantizer = quantizer
		e.header.write(w)
	case e.header.intra:
		gobHeader{gob, intraFrameID, quantizer}.write(w)
	default:
		gobHeader{gob, interFrameID, quantizer}.write(w)
	}
}

// quantize returns a macroblock ready to write, valid until the next call.
func (e *Encoder) quantize(block int, mode Mode, quantizer int) *macroblock {
	m := &e.macroblock
	m.mode, m.vector, m.quantizer = mode, Vector{}, quantizer
	if mode == Skip {
		return m
	}
	coded, spectra := e.counted(block, mode, quantizer).pattern, &e.transformed(block, mode).spectra
	for i := range m.blocks {
		e.pricers[mode].quantize(&m.blocks[i], &spectra[i], quantizer, coded&patternBit(i) != 0)
	}
	if e.becomesSkip(block, mode, coded) {
		m.mode = Skip
	} else if mode == Inter {
		m.vector = e.search.vectors[block]
	}
	return m
}
