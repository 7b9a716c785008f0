package h263

import (
	"slices"

	"github.com/vidsim/vidsim/video/picture"
)

// A SliceDecoder decodes the slices and partitions of a Slicer, any of which may be lost or damaged.
type SliceDecoder struct {
	scan
	frames     frames
	macroblock macroblock
	// For each macroblock: its vector, and how much of it has come.
	vectors []Vector
	states  []state
	// textures holds the partitions that came, each at its slice's address.
	textures [][Partitions]bitReader
	// intraPicture is as the last slice said, and begun whether any earlier picture had a macroblock.
	intraPicture, begun bool
}

type state uint8

const (
	missing state = iota
	motionOnly
	complete
)

// NewSliceDecoder returns a decoder for pictures whose size and slicing are agreed beforehand.
func NewSliceDecoder(layout Layout, slicing Slicing) *SliceDecoder {
	blocks := layout.BlockCount()
	return &SliceDecoder{
		scan: scan{layout, slicing}, frames: newFrames(layout.Size),
		vectors: make([]Vector, blocks), states: make([]state, blocks), textures: make([][Partitions]bitReader, blocks),
	}
}

// Decode decodes one picture from those of its slices or partitions that came, in any order, and conceals
// the rest. A damaged one counts up to its first illegal macroblock. The result is as a Decoder's.
func (d *SliceDecoder) Decode(units [][]byte) *picture.Picture {
	d.frames.advance()
	clear(d.states)
	if d.intraPicture = false; d.Partitioned {
		d.findTextures(units)
	}
	for _, unit := range units {
		r := bitReader{bytes: unit}
		if s, ok := d.readSliceHeader(&r); ok {
			d.intraPicture = s.intraPicture
			d.decodeSlice(&r, s)
		}
	}
	d.conceal()
	d.begun = d.begun || slices.Contains(d.states, complete)
	return d.frames.current
}

// Complete reports whether all of a GOB's macroblocks came whole in the last picture.
func (d *SliceDecoder) Complete(gob int) bool {
	first, end := d.Blocks(gob)
	return slices.Min(d.states[first:end]) == complete
}

func (d *SliceDecoder) findTextures(units [][]byte) {
	clear(d.textures)
	for _, unit := range units {
		r := bitReader{bytes: unit}
		if partition, first, ok := d.readTextureHeader(&r); ok {
			d.textures[first][partition] = r
		}
	}
}

func (d *SliceDecoder) decodeSlice(r *bitReader, s segment) {
	m, hasInterTexture := &d.macroblock, d.Partitioned && r.readFlag()
	m.quantizer = s.quantizer
	read := d.readWhole
	if d.Partitioned {
		read = readHead
	}
	for block := s.first; block < d.BlockCount() && !endsSegment(r); block = d.next(block) {
		column, row := d.position(block)
		if !read(r, m, d.predict(d.vectors, block, s.first), s.intraPicture) || !d.vectorRange(column, row).contains(m.vector) {
			return
		}
		d.vectors[block], d.states[block] = m.vector, complete
		switch {
		case !d.Partitioned || m.mode == Skip:
			d.frames.reconstruct(column, row, m)
		case m.mode == Inter && !hasInterTexture:
			d.frames.predict(column, row, m.vector)
		default:
			d.states[block] = d.addTexture(&d.textures[s.first][TexturePartition(m.mode)], column, row)
		}
	}
}

// addTexture reconstructs the macroblock in hand as far as a partition allows (Connie 2008, table 2.1).
func (d *SliceDecoder) addTexture(r *bitReader, column, row int) state {
	m := &d.macroblock
	if readTexture(r, m) {
		d.frames.reconstruct(column, row, m)
		return complete
	}
	if *r = (bitReader{}); m.mode == Intra {
		return missing
	}
	d.frames.predict(column, row, m.vector)
	return motionOnly
}

func (d *SliceDecoder) conceal() {
	scene := Scene{
		Layout: d.Layout, Current: d.frames.current, Reference: d.frames.reference, Vectors: d.vectors,
		Intra: d.intraPicture, First: !d.begun,
	}
	arrived := func(block int) bool { return d.states[block] != missing }
	for block := range d.states {
		if arrived(block) {
			continue
		}
		var sides Sides
		for side, neighbour := range d.Neighbours(block) {
			if neighbour >= 0 && arrived(neighbour) {
				sides |= 1 << side
			}
		}
		match := scene.Match(block, sides)
		if v, spatial := match.Choose(sides); !spatial || !scene.interpolateMacroblock(block, arrived) {
			column, row := d.position(block)
			d.frames.predict(column, row, v)
		}
	}
}
