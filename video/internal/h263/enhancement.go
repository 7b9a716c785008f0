package h263

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// The further modes of an enhancement layer (Annex O), in which Inter is forward prediction.
const (
	Lifted        Mode = Intra + 1 + iota // copied from the base layer: upward, with no texture
	Upward                                // predicted by the base layer, plus a residual
	Bidirectional                         // by the mean of that and the forward prediction
)

// Moves reports whether a mode has a vector.
func (m Mode) Moves() bool { return m == Inter || m == Bidirectional }

// enhancedTypeCodes is MBTYPE in EP pictures, for each of enhancedTypes. Those with DQUANT are not used.
var (
	enhancedTypeCodes = parseCodes(`1 010 011 00011 0000001`)
	enhancedTypes     = []Mode{Inter, Lifted, Upward, Bidirectional, Intra}
	enhancedTypeBook  = newCodeBook(enhancedTypeCodes)

	// chromaPatternCodes is CBPC.
	chromaPatternCodes = parseCodes(`0 10 111 110`)
	chromaPatternBook  = newCodeBook(chromaPatternCodes)
)

func enhancedTypeCode(mode Mode) code { return enhancedTypeCodes[slices.Index(enhancedTypes, mode)] }

// liftedBits is the cost of a lifted macroblock: its COD and MBTYPE.
const liftedBits = 4

// lumaIndex turns the luma's pattern into an index of CBPY, and back. Only forward prediction inverts it.
func lumaIndex(mode Mode, luma pattern) pattern {
	if mode == Inter {
		return luma ^ 15
	}
	return luma
}

// enhancedOverheadBits counts what a macroblock with a pattern spends besides MVD and TCOEF.
func enhancedOverheadBits(mode Mode, p pattern) int {
	total := 1 + int(enhancedTypeCode(mode).length+chromaPatternCodes[p&3].length+lumaPatternCodes[lumaIndex(mode, p>>2)].length)
	if mode == Intra {
		total += allBlocks * intraDCBits
	}
	return total
}

// writeEnhanced writes the macroblock layer of an EP picture.
func writeEnhanced(w *bitWriter, m *macroblock, predicted Vector) {
	if w.writeFlag(m.mode == Skip); m.mode == Skip {
		return
	}
	if w.writeCode(enhancedTypeCode(m.mode)); m.mode == Lifted {
		return
	}
	p := m.pattern()
	w.writeCode(chromaPatternCodes[p&3])
	w.writeCode(lumaPatternCodes[lumaIndex(m.mode, p>>2)])
	if m.mode.Moves() {
		writeVector(w, m.vector, predicted)
	}
	writeBlocks(w, m)
}

// readEnhanced parses what writeEnhanced writes, and reports whether it was legal.
func readEnhanced(r *bitReader, m *macroblock, predicted Vector) bool {
	m.mode, m.vector = Skip, Vector{}
	if r.readFlag() {
		return true
	}
	kind, ok := enhancedTypeBook.read(r)
	if m.mode = enhancedTypes[kind]; !ok || m.mode == Lifted {
		return ok && r.remaining() >= 0
	}
	chroma, okChroma := chromaPatternBook.read(r)
	luma, okLuma := lumaPatternBook.read(r)
	if m.mode.Moves() {
		m.vector, ok = readVector(r, predicted)
	}
	return ok && okChroma && okLuma && readBlocks(r, m, lumaIndex(m.mode, pattern(luma))<<2|pattern(chroma))
}

// Every GOB of an enhancement layer says that it is one: the first by its
// picture type, and the others by a GFID that the base layer never has.
const (
	enhancedFrameID = 2
	// enhancedPicture is PTYPE, a UFEP of 0, MPPTYPE for an EP picture, CPM, and an ELNUM of 2.
	enhancedPicture     = 0b10_000_111_000_101_000_001_0_0010
	enhancedPictureBits = 8 + 3 + 9 + 1 + 4
	enhancedHeaderBits  = startCodeBits + gobNumberBits + 8 + enhancedPictureBits + quantizerBits + 1
)

func writeEnhancedHeader(w *bitWriter, gob, ticks, quantizer int) {
	if gob > 0 {
		gobHeader{gob, enhancedFrameID, quantizer}.write(w)
		return
	}
	w.write(startCode<<gobNumberBits, startCodeBits+gobNumberBits)
	w.write(uint32(ticks&0xff), 8) // TR
	w.write(enhancedPicture, enhancedPictureBits)
	w.write(uint32(quantizer), quantizerBits)
	w.write(0, 1) // PEI
}

// readEnhancedHeader reports whether a header of the enhancement layer was next.
func readEnhancedHeader(r *bitReader) (gobHeader, bool) {
	if gobNumber(*r) > 0 {
		h, ok := readGOBHeader(r)
		return h, ok && h.frameID == enhancedFrameID
	}
	started := r.read(startCodeBits) == startCode
	r.skip(gobNumberBits + 8)
	enhanced := r.read(enhancedPictureBits) == enhancedPicture
	h := gobHeader{quantizer: r.read(quantizerBits)}
	return h, started && enhanced && h.quantizer != 0 && !r.readFlag()
}

// Identify returns the number of the GOB that some bytes begin with, and
// whether it is of the enhancement layer.
func Identify(gob []byte) (number int, enhances bool) {
	r := bitReader{bytes: gob}
	number = gobNumber(r)
	_, enhances = readEnhancedHeader(&r)
	return number, enhances
}

// predictBothWays writes a macroblock's bidirectional prediction at its place in dst.
func predictBothWays(dst, reference, base *picture.Picture, column, row int, v Vector) {
	predictMacroblock(dst, reference, column, row, v)
	kernels.Average(blockWindow(dst, column, row, 0), blockWindow(base, column, row, 0), picture.Block)
	for i := lumaBlocks; i < allBlocks; i++ {
		kernels.Average(blockWindow(dst, column, row, i), blockWindow(base, column, row, i), picture.Block/2)
	}
}

// enhance is reconstruct for an enhancement layer, whose base layer is decoded.
func (f *frames) enhance(base *picture.Picture, column, row int, m *macroblock) {
	switch m.mode {
	case Lifted, Upward:
		predictMacroblock(f.current, base, column, row, Vector{})
	case Bidirectional:
		predictBothWays(f.current, f.reference, base, column, row, m.vector)
	default:
		f.reconstruct(column, row, m)
		return
	}
	if m.mode != Lifted {
		f.addBlocks(column, row, m)
	}
}
