package h263

// A Slice is a run of macroblocks that decodes without the rest of its picture.
type Slice struct {
	// Blocks are its macroblocks.
	Blocks []int
	// Parts holds the bytes of each partition. Those with nothing to say are empty.
	Parts [Partitions][]byte
}

// A Slicer writes an Encoder's pictures as slices, in place of its Encode. For each
// picture, call Draft as often as needed and then Commit.
type Slicer struct {
	scan
	encoder     *Encoder
	macroblocks []macroblock
	vectors     []Vector
	quantizers  []int // that macroblocks aim for
	bits        []int
	slices      []Slice
	standard    []Slice
}

// NewSlicer makes an encoder's pictures slice structured. It must not have begun any.
func NewSlicer(e *Encoder, slicing Slicing) *Slicer {
	e.header.sliced, e.header.customClock, e.header.clock = true, true, nearestClock(e.frameRate)
	blocks := e.layout.BlockCount()
	return &Slicer{
		scan: scan{e.layout, slicing}, encoder: e, macroblocks: make([]macroblock, blocks),
		vectors: make([]Vector, blocks), quantizers: make([]int, blocks), bits: make([]int, blocks),
	}
}

// Draft cuts the picture into slices, given a quantizer for each GOB and a mode for each macroblock. What
// is coded does not depend on the Slicing. The slices hold until the next call.
func (s *Slicer) Draft(quantizers []int, modes []Mode) []Slice {
	s.ramp(quantizers, modes)
	inForce := s.quantizers[0]
	for block := range s.macroblocks {
		quantizer := min(max(s.quantizers[block], inForce-MaxStep), inForce+MaxStep)
		m := &s.macroblocks[block]
		if *m = *s.encoder.quantize(block, s.encoder.allowed(modes[block]), quantizer); m.mode != Skip {
			inForce = quantizer
		}
		m.quantizer, s.vectors[block] = inForce, m.vector
	}
	s.slices = s.cut(s.scan, s.slices[:0])
	return s.slices
}

// ramp finds quantizers that DQUANT can reach in raster order. Where
// two GOBs differ by more than a step, the coarser gives way near their border.
func (s *Slicer) ramp(quantizers []int, modes []Mode) {
	limit := MaxQuantizer
	visit := func(block int) {
		if s.quantizers[block] = min(s.quantizers[block], limit); s.encoder.allowed(modes[block]) != Skip {
			limit = s.quantizers[block] + MaxStep
		}
	}
	for gob, quantizer := range quantizers {
		checkQuantizer(quantizer)
		for block, end := s.Blocks(gob); block < end; block++ {
			if s.quantizers[block] = quantizer; s.encoder.allowed(modes[block]) == Skip {
				s.quantizers[block] = MaxQuantizer
			}
			visit(block)
		}
	}
	limit = MaxQuantizer
	for block := len(modes) - 1; block >= 0; block-- {
		visit(block)
	}
}

// Bits returns what a macroblock takes in the last draft.
func (s *Slicer) Bits(block int) int { return s.bits[block] }

// Commit reconstructs the last draft, and overwrites modes as Encode does.
func (s *Slicer) Commit(modes []Mode) {
	for block := range s.macroblocks {
		modes[block] = s.macroblocks[block].mode
		s.encoder.reconstruct(block, &s.macroblocks[block])
	}
}

// Standard returns the last draft as the slices of Annex K, which decode to the same picture.
func (s *Slicer) Standard() []Slice {
	s.standard = s.cut(scan{s.Layout, Slicing{Bytes: s.Bytes}}, s.standard[:0])
	return s.standard
}

// cut appends the slices of a picture, reusing the memory of those that the list had before.
func (s *Slicer) cut(order scan, slices []Slice) []Slice {
	for group := range order.groups() {
		for block := group; block < s.BlockCount(); {
			if len(slices) == cap(slices) {
				slices = append(slices, Slice{})
			} else {
				slices = slices[:len(slices)+1]
			}
			block = s.fill(&slices[len(slices)-1], order, block)
		}
	}
	return slices
}

// fill puts as many macroblocks in a slice as fit, and returns the first that does not.
func (s *Slicer) fill(slice *Slice, order scan, block int) int {
	w := sliceWriter{segment: segment{block, s.macroblocks[block].quantizer, s.encoder.header.intra}, partitioned: order.Partitioned}
	w.begin(s.Layout, s.encoder.header, slice)
	for slice.Blocks = slice.Blocks[:0]; block < s.BlockCount(); block = order.next(block) {
		before := w
		w.write(&s.macroblocks[block], order.predict(s.vectors, block, w.first))
		if w.size() > order.Bytes && block != w.first {
			w = before
			break
		}
		slice.Blocks, s.bits[block] = append(slice.Blocks, block), w.length()-before.length()
	}
	w.finish(slice)
	return block
}

// A sliceWriter is a slice in the making. A copy of it can take the slice back to that point.
type sliceWriter struct {
	segment
	partitioned bool
	parts       [Partitions]bitWriter
	needed      [Partitions]bool
	flagAt      int // the bit that says whether InterTexture is needed
}

func (w *sliceWriter) begin(l Layout, picture pictureHeader, memory *Slice) {
	for i := range w.parts {
		w.parts[i].bytes = memory.Parts[i][:0]
	}
	l.writeSliceHeader(&w.parts[Head], picture, w.segment)
	if w.needed[Head] = true; w.partitioned {
		w.flagAt = w.parts[Head].length()
		w.parts[Head].writeFlag(false)
		l.writeTextureHeader(&w.parts[IntraTexture], IntraTexture, w.first)
		l.writeTextureHeader(&w.parts[InterTexture], InterTexture, w.first)
	}
}

func (w *sliceWriter) write(m *macroblock, predicted Vector) {
	if !w.partitioned {
		writeWhole(&w.parts[Head], m, predicted, &w.segment)
		return
	}
	if writeHead(&w.parts[Head], m, predicted, &w.segment); m.mode != Skip {
		partition := TexturePartition(m.mode)
		writeTexture(&w.parts[partition], m)
		w.needed[partition] = w.needed[partition] || m.mode == Intra || m.pattern() != 0
	}
}

// length counts the bits written, needed or not.
func (w *sliceWriter) length() int {
	return w.parts[Head].length() + w.parts[IntraTexture].length() + w.parts[InterTexture].length()
}

// size counts the bytes that finish would give.
func (w *sliceWriter) size() (bytes int) {
	for i, needed := range w.needed {
		if needed {
			bytes += divideUp(w.parts[i].length(), 8)
		}
	}
	return bytes
}

func (w *sliceWriter) finish(slice *Slice) {
	for i, needed := range w.needed {
		if slice.Parts[i] = w.parts[i].finish(); !needed {
			slice.Parts[i] = slice.Parts[i][:0]
		}
	}
	if w.needed[InterTexture] {
		slice.Parts[Head][w.flagAt/8] |= 0x80 >> (w.flagAt % 8)
	}
}
