package h263

import "github.com/vidsim/vidsim/video/picture"

// An EnhancedDecoder decodes the GOBs of an Enhancer as packets, any of which may be lost.
type EnhancedDecoder struct {
	layout     Layout
	frames     frames
	vectors    []Vector
	macroblock macroblock
}

// NewEnhancedDecoder returns a decoder for pictures whose size is agreed beforehand.
func NewEnhancedDecoder(layout Layout) *EnhancedDecoder {
	return &EnhancedDecoder{layout: layout, frames: newFrames(layout.Size), vectors: make([]Vector, layout.BlockCount())}
}

// Decode is as for a Decoder, given the base layer's picture. That conceals
// the GOBs which are missing or illegal.
func (d *EnhancedDecoder) Decode(base *picture.Picture, gobs [][]byte) *picture.Picture {
	d.frames.advance()
	for gob := range d.layout.GOBs {
		if gob < len(gobs) && d.decodeGOB(base, gob, bitReader{bytes: gobs[gob]}) {
			continue
		}
		for block, end := d.layout.Blocks(gob); block < end; block++ {
			column, row := d.layout.position(block)
			predictMacroblock(d.frames.current, base, column, row, Vector{})
		}
	}
	return d.frames.current
}

func (d *EnhancedDecoder) decodeGOB(base *picture.Picture, gob int, r bitReader) bool {
	h, ok := readEnhancedHeader(&r)
	if !ok || h.number != gob {
		return false
	}
	m := &d.macroblock
	m.quantizer = h.quantizer
	first, end := d.layout.Blocks(gob)
	for block := first; block < end; block++ {
		column, row := d.layout.position(block)
		if !readEnhanced(&r, m, d.layout.predictVector(d.vectors, block, first)) || !d.layout.vectorRange(column, row).contains(m.vector) {
			return false
		}
		d.vectors[block] = m.vector
		d.frames.enhance(base, column, row, m)
	}
	return r.onlyZerosRemain()
}
