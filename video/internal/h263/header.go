package h263

import (
	"math/bits"
	"slices"

	"github.com/vidsim/vidsim/video/picture"
)

// Pictures and GOBs begin with sixteen zeros, a one and a 5-bit GOB number,
// which is 0 for a picture (5.1.1, 5.2.2).
const (
	startCode     = 1
	startCodeBits = 17
	gobNumberBits = 5
	quantizerBits = 5
)

// Source formats (5.1.3, 5.1.4.2). Those from 1 to 5 are standardSizes.
const (
	customFormat   = 6
	extendedFormat = 7
)

var standardSizes = [...]picture.Size{
	{Width: 128, Height: 96}, {Width: 176, Height: 144}, {Width: 352, Height: 288},
	{Width: 704, Height: 576}, {Width: 1408, Height: 1152},
}

func sourceFormat(size picture.Size) int {
	if i := slices.Index(standardSizes[:], size); i >= 0 {
		return i + 1
	}
	return customFormat
}

// A pictureHeader is the picture layer (5.1).
type pictureHeader struct {
	size        picture.Size
	customClock bool
	clock       clock
	ticks       int // read modulo tickPeriod
	intra       bool
	sliced      bool // Annex K, with slices in sequence and of any shape
	roundDown   bool // RTYPE, which is read only to be refused
	quantizer   int
	quantizerAt int // the bit at which PQUANT was read
}

// tickPeriod is where temporal references wrap. A custom clock adds the two bits of ETR.
func (h *pictureHeader) tickPeriod() int {
	if h.customClock {
		return 1 << 10
	}
	return 1 << 8
}

// bits returns the length of what write writes for a picture of GOBs.
func (h *pictureHeader) bits() int {
	const baseline, extended, customSize = 50, 85, 23
	switch {
	case sourceFormat(h.size) == customFormat:
		return extended + customSize
	case h.customClock:
		return extended
	default:
		return baseline
	}
}

func (h *pictureHeader) write(w *bitWriter) {
	format := sourceFormat(h.size)
	w.write(startCode<<gobNumberBits, startCodeBits+gobNumberBits)
	w.write(uint32(h.ticks&0xff), 8) // TR
	w.write(0b10_000, 5)             // PTYPE: its markers, and no hints for the display
	if format == customFormat || h.customClock {
		w.write(extendedFormat, 3)
		h.writeExtended(w, format)
		w.write(uint32(h.quantizer), quantizerBits)
	} else {
		w.write(uint32(format), 3)
		w.writeFlag(!h.intra)
		w.write(0, 4) // no annexes
		w.write(uint32(h.quantizer), quantizerBits)
		w.write(0, 1) // CPM
	}
	w.write(0, 1) // PEI
}

// writeExtended writes PLUSPTYPE and what depends on it. Every picture states
// its format in full, so that none needs an earlier header.
func (h *pictureHeader) writeExtended(w *bitWriter, format int) {
	const squarePixels = 1
	w.write(1, 3)              // UFEP: OPPTYPE follows
	w.write(uint32(format), 3) // OPPTYPE
	w.write(1, 1)              // a custom clock
	w.write(0, 5)              // no annexes but K
	w.writeFlag(h.sliced)
	w.write(0, 4)
	w.write(0b1000, 4)
	w.write(0, 2) // MPPTYPE
	w.writeFlag(!h.intra)
	w.write(0b000_001, 6) // no resampling, no reduced resolution, RTYPE 0
	w.write(0, 1)         // CPM
	if format == customFormat {
		w.write(squarePixels, 4) // CPFMT
		w.write(uint32(h.size.Width/4-1), 9)
		w.write(1, 1)
		w.write(uint32(h.size.Height/4), 9)
	}
	w.writeFlag(h.clock.factor == 1001) // CPCFC
	w.write(uint32(h.clock.divisor), 7)
	w.write(uint32(h.ticks>>8&3), 2) // ETR
	if h.sliced {
		w.write(0, 2) // SSS
	}
}

// A gobHeader begins any GOB but the first (5.2).
type gobHeader struct {
	number    int
	frameID   int
	quantizer int
}

const gobHeaderBits = startCodeBits + gobNumberBits + 2 + quantizerBits

// GFID must change just when the picture type does (5.2.5). Giving each type a
// value of its own obeys that, and tells the type to a decoder that has lost the
// picture header.
const (
	interFrameID = 0
	intraFrameID = 1
)

func (h gobHeader) write(w *bitWriter) {
	w.write(startCode, startCodeBits)
	w.write(uint32(h.number), gobNumberBits)
	w.write(uint32(h.frameID), 2)
	w.write(uint32(h.quantizer), quantizerBits)
}

// readGOBHeader reports whether a legal header was next.
func readGOBHeader(r *bitReader) (gobHeader, bool) {
	started := r.read(startCodeBits) == startCode
	h := gobHeader{number: r.read(gobNumberBits), frameID: r.read(2), quantizer: r.read(quantizerBits)}
	return h, started && h.quantizer != 0
}

// seekStartCode moves to the next start code, byte-aligned or not, and reports
// whether there is one.
func seekStartCode(r *bitReader) bool {
	for r.remaining() >= startCodeBits {
		switch next := r.peek(startCodeBits); next {
		case startCode:
			return true
		case 0:
			r.skip(1)
		default: // it can begin no sooner than after the last one among the first sixteen bits
			r.skip(uint(startCodeBits - 1 - bits.TrailingZeros32(next>>1)))
		}
	}
	return false
}
