package h263

// The syntax of partitions is this package's own. Head is a slice header, a flag that says
// whether InterTexture was sent, and then each macroblock's mode and vector. A texture
// partition is its number plus one in two bits, the slice's address, and then the coded
// block patterns and blocks of its macroblocks in the codes of H.263.

// In Head, a macroblock begins with so many zeros and a one. In I pictures, intra has no zeros.
const (
	skipZeros = iota
	interZeros
	quantizerZeros // a new quantizer follows, and then the macroblock
	intraZeros
)

const textureTagBits = 2

func (l Layout) writeTextureHeader(w *bitWriter, partition, first int) {
	w.write(uint32(partition+1), textureTagBits)
	w.write(uint32(first), l.addressBits())
}

// readTextureHeader reports whether a unit is a texture partition. No start code looks like one.
func (l Layout) readTextureHeader(r *bitReader) (partition, first int, ok bool) {
	partition, first = r.read(textureTagBits)-1, r.read(l.addressBits())
	return partition, first, partition > Head && first < l.BlockCount()
}

// writeHead writes what Head holds of a macroblock.
func writeHead(w *bitWriter, m *macroblock, predicted Vector, s *segment) {
	if m.mode != Skip && m.quantizer != s.quantizer {
		w.write(1, quantizerZeros+1)
		w.write(uint32(m.quantizer), quantizerBits)
		s.quantizer = m.quantizer
	}
	switch {
	case m.mode == Skip || s.intraPicture:
		w.write(1, skipZeros+1)
	case m.mode == Intra:
		w.write(1, intraZeros+1)
	default:
		w.write(1, interZeros+1)
		writeVector(w, m.vector, predicted)
	}
}

// readHead undoes writeHead, and reports whether the syntax was legal. m's quantizer is the one in force.
func readHead(r *bitReader, m *macroblock, predicted Vector, intraPicture bool) bool {
	m.vector = Vector{}
	zeros := readZeros(r)
	if zeros == quantizerZeros {
		m.quantizer, zeros = r.read(quantizerBits), readZeros(r)
	}
	ok := true
	switch {
	case intraPicture:
		m.mode, ok = Intra, zeros == 0
	case zeros == skipZeros:
		m.mode = Skip
	case zeros == interZeros:
		m.mode = Inter
		m.vector, ok = readVector(r, predicted)
	default:
		m.mode, ok = Intra, zeros == intraZeros
	}
	return ok && m.quantizer > 0 && r.remaining() >= 0
}

func readZeros(r *bitReader) (zeros int) {
	for zeros <= intraZeros && !r.readFlag() {
		zeros++
	}
	return zeros
}

// writeTexture writes a coded macroblock's patterns and blocks.
func writeTexture(w *bitWriter, m *macroblock) {
	kind, luma := patternCodes(m.mode, m.pattern(), m.mode == Intra, false)
	w.writeCode(kind)
	w.writeCode(luma)
	writeBlocks(w, m)
}

// readTexture undoes writeTexture, and reports whether the syntax was legal.
func readTexture(r *bitReader, m *macroblock) bool {
	mode, quantizer := m.mode, m.quantizer
	p, ok := readType(r, m, mode == Intra)
	ok = ok && m.mode == mode && m.quantizer == quantizer
	m.mode, m.quantizer = mode, quantizer
	return ok && readBlocks(r, m, p)
}
