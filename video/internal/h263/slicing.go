package h263

// Slicing says how pictures are divided in place of GOBs. Raster slices that are not
// partitioned are those of Annex K. The other two options are this package's own, after H.264.
type Slicing struct {
	// Bytes is the most in a slice of more than one macroblock, over all its partitions.
	Bytes int
	// Dispersed divides the macroblocks into two groups, as the colours of a checkerboard.
	Dispersed bool
	// Partitioned splits a slice into headers and motion, intra texture, and inter texture.
	Partitioned bool
}

// The partitions of a slice. One that is not partitioned is all Head.
const (
	Head = iota
	IntraTexture
	InterTexture
	Partitions
)

// TexturePartition returns the partition that holds the coefficients of a coded mode.
func TexturePartition(mode Mode) int {
	if mode == Intra {
		return IntraTexture
	}
	return InterTexture
}

// A scan is the order of macroblocks in slices.
type scan struct {
	Layout
	Slicing
}

// groups returns how many slice groups there are. Each begins with the macroblock of its own number.
func (s scan) groups() int {
	if s.Dispersed {
		return min(2, s.BlockCount())
	}
	return 1
}

// next returns the macroblock that follows one in its group, or BlockCount after the last.
func (s scan) next(block int) int {
	if !s.Dispersed {
		return block + 1
	}
	colour := func(block int) int { return (block%s.Columns + block/s.Columns) & 1 }
	next := block + 1
	for next < s.BlockCount() && colour(next) != colour(block) {
		next++
	}
	return next
}

// predict returns what a vector is coded against in a slice that begins at first.
// A dispersed macroblock's candidates are the one before it in its row, and its upper diagonals.
func (s scan) predict(vectors []Vector, block, first int) Vector {
	if !s.Dispersed {
		return s.predictVector(vectors, block, first)
	}
	var left Vector
	column, above := block%s.Columns, block-s.Columns
	if column > 1 && block-2 >= first {
		left = vectors[block-2]
	}
	diagonal := func(step int) Vector {
		if column+step < 0 || column+step >= s.Columns || above+step < first {
			return left
		}
		return vectors[above+step]
	}
	return median(left, diagonal(-1), diagonal(1))
}

// addressBits returns the length of MBA (table K.2).
func (l Layout) addressBits() uint {
	for _, size := range [...]struct{ blocks, bits uint }{{48, 6}, {99, 7}, {396, 9}, {1584, 11}, {6336, 13}} {
		if uint(l.BlockCount()) <= size.blocks {
			return size.bits
		}
	}
	return 14
}

// guardsAddress reports whether SEPB2 follows MBA. It draws the line where ffmpeg does, which is at 4CIF.
func (l Layout) guardsAddress() bool { return l.BlockCount() >= 1584 }

// writeSliceHeader writes the slice layer (K.2), after the picture header if the slice is the first.
func (l Layout) writeSliceHeader(w *bitWriter, picture pictureHeader, s segment) {
	if s.first == 0 {
		picture.quantizer = s.quantizer
		picture.write(w)
	} else {
		w.write(startCode, startCodeBits)
	}
	w.write(1, 1) // SEPB1
	w.write(uint32(s.first), l.addressBits())
	if s.first == 0 {
		w.write(1, 1) // SEPB3
		return
	}
	if l.guardsAddress() {
		w.write(1, 1)
	}
	w.write(uint32(s.quantizer), quantizerBits)
	w.write(1, 1) // SEPB3
	if s.intraPicture {
		w.write(intraFrameID, 2)
	} else {
		w.write(interFrameID, 2)
	}
}

// readSliceHeader reports whether what writeSliceHeader writes was next.
func (l Layout) readSliceHeader(r *bitReader) (s segment, ok bool) {
	if gobNumber(*r) == 0 {
		h, err := readPictureHeader(r, pictureHeader{sliced: true})
		ok = err == nil && h.sliced && h.size == l.CodedSize() && !h.roundDown
		return segment{0, h.quantizer, h.intra}, ok && r.readFlag() && r.read(l.addressBits()) == 0 && r.readFlag()
	}
	ok = r.read(startCodeBits) == startCode && r.readFlag()
	s.first = r.read(l.addressBits())
	ok = ok && (!l.guardsAddress() || r.readFlag())
	s.quantizer = r.read(quantizerBits)
	ok = ok && r.readFlag()
	frameID := r.read(2)
	s.intraPicture = frameID == intraFrameID
	return s, ok && s.quantizer > 0 && s.first < l.BlockCount() && (s.intraPicture || frameID == interFrameID)
}

// writeWhole writes a macroblock of a slice that is not partitioned. Only dispersed ones can need
// more than DQUANT: stuffing, which is otherwise never written, then announces their quantizer.
func writeWhole(w *bitWriter, m *macroblock, predicted Vector, s *segment) {
	step := m.quantizer - s.quantizer
	if m.mode == Skip {
		step = 0
	}
	if s.quantizer += step; abs(step) > MaxStep {
		w.write(uint32(stuffingCode.value), stuffingBits(s.intraPicture))
		w.write(uint32(m.quantizer), quantizerBits)
		step = 0
	}
	writeStepped(w, m, predicted, s.intraPicture, step)
}

// readWhole undoes writeWhole, and reports whether the syntax was legal.
func (s scan) readWhole(r *bitReader, m *macroblock, predicted Vector, intraPicture bool) bool {
	if length := stuffingBits(intraPicture); s.Dispersed && r.peek(length) == uint32(stuffingCode.value) {
		r.skip(length)
		m.quantizer = r.read(quantizerBits)
	}
	return m.quantizer > 0 && readMacroblock(r, m, predicted, intraPicture)
}
