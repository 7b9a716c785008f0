package h263

import "github.com/vidsim/vidsim/video/picture"

// A Decoder decodes the GOBs of an Encoder as packets, any of which may be lost.
type Decoder struct {
	layout     Layout
	frames     frames
	vectors    []Vector // by macroblock; meaningful in decoded GOBs
	decoded    []bool   // by GOB
	macroblock macroblock
	// legal counts each GOB's macroblocks before its first illegal one.
	legal []int
}

// NewDecoder returns a decoder for pictures whose size is agreed beforehand.
func NewDecoder(layout Layout) *Decoder {
	return &Decoder{
		layout:  layout,
		frames:  newFrames(layout.Size),
		vectors: make([]Vector, layout.BlockCount()),
		decoded: make([]bool, layout.GOBs),
		legal:   make([]int, layout.GOBs),
	}
}

// Decode decodes one picture from its GOBs, each at its own index and nil if
// lost. It conceals missing ones, and damaged ones from their first illegal macroblock
// on, from the previous picture or from grey. The result is valid until the next call,
// which predicts from it, with any change that the caller has made.
func (d *Decoder) Decode(gobs [][]byte) *picture.Picture {
	d.begin()
	for gob, packet := range gobs[:min(len(gobs), d.layout.GOBs)] {
		r := bitReader{bytes: packet}
		s, ok := d.readPacketHeader(&r, gob)
		d.decoded[gob] = ok && d.decodeGOB(&r, gob, &s)
	}
	d.conceal()
	return d.frames.current
}

// DecodeSegments is Decode for what arrived of a picture that a Parser accepts,
// joined together. Any of its Segments may be missing or lack its end. A GOB
// that is not whole is concealed whole.
func (d *Decoder) DecodeSegments(data []byte) *picture.Picture {
	d.begin()
	for part := range Segments(data) {
		r := bitReader{bytes: part}
		if gob := gobNumber(r); gob < d.layout.GOBs {
			if s, ok := d.readPacketHeader(&r, gob); ok {
				d.decodeSegment(r, gob, s)
			}
		}
	}
	clear(d.legal)
	d.conceal()
	return d.frames.current
}

// A segment is a run of macroblocks that follows one header.
type segment struct {
	first        int // macroblock
	quantizer    int // now in force
	intraPicture bool
}

func (d *Decoder) begin() {
	d.frames.advance()
	clear(d.decoded)
	clear(d.legal)
}

// readPacketHeader reports whether a packet begins as an Encoder begins that GOB.
func (d *Decoder) readPacketHeader(r *bitReader, gob int) (segment, bool) {
	if gob == 0 {
		h, err := readPictureHeader(r, pictureHeader{})
		return segment{0, h.quantizer, h.intra}, err == nil && h.size == d.layout.CodedSize() && !h.roundDown
	}
	h, ok := readGOBHeader(r)
	first, _ := d.layout.Blocks(gob)
	intra := h.frameID == intraFrameID
	return segment{first, h.quantizer, intra}, ok && h.number == gob && (intra || h.frameID == interFrameID)
}

// decodeSegment decodes from a header up to the next start code or damage.
func (d *Decoder) decodeSegment(r bitReader, gob int, s segment) {
	for ; gob < d.layout.GOBs; gob++ {
		d.decoded[gob] = d.decodeGOB(&r, gob, &s)
		skipStuffing(&r, s.intraPicture)
		if !d.decoded[gob] || endsSegment(&r) {
			return
		}
	}
}

// decodeGOB decodes the macroblocks of a GOB, and reports whether all were legal.
func (d *Decoder) decodeGOB(r *bitReader, gob int, s *segment) bool {
	m := &d.macroblock
	m.quantizer = s.quantizer
	first, end := d.layout.Blocks(gob)
	for block := first; block < end; block++ {
		column, row := d.layout.position(block)
		predicted := d.layout.predictVector(d.vectors, block, s.first)
		if !readMacroblock(r, m, predicted, s.intraPicture) || !d.layout.vectorRange(column, row).contains(m.vector) {
			return false
		}
		d.vectors[block] = m.vector
		d.frames.reconstruct(column, row, m)
		d.legal[gob] = block + 1 - first
	}
	s.quantizer = m.quantizer
	return true
}

// conceal fills in the GOBs that were not decoded, after their legal macroblocks.
func (d *Decoder) conceal() {
	for gob, decoded := range d.decoded {
		if decoded {
			continue
		}
		first, end := d.layout.Blocks(gob)
		for block := first + d.legal[gob]; block < end; block++ {
			var v Vector
			if gob > 0 && d.decoded[gob-1] {
				v = d.layout.Concealment(d.vectors, block)
			}
			column, row := d.layout.position(block)
			d.frames.predict(column, row, v)
		}
	}
}
