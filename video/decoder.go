package video

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A Decoder turns the units that arrived into pictures.
type Decoder struct {
	// One of these is nil.
	codec  *h263.Decoder
	slices *h263.SliceDecoder

	gobs      int
	concealed uint32
}

// NewDecoder returns a decoder for pictures of a size and coding agreed beforehand. It
// conceals a damaged unit from its first illegal macroblock.
func NewDecoder(size picture.Size, coding Coding) (*Decoder, error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return nil, err
	}
	if coding.sliced() {
		return &Decoder{slices: h263.NewSliceDecoder(layout, coding.slicing()), gobs: layout.GOBs}, nil
	}
	codec := h263.NewDecoder(layout)
	codec.Salvage = true
	return &Decoder{codec: codec}, nil
}

// Decode decodes the next frame and conceals its lost units, which are nil. Unless the coding is
// InGOBs, there are none at all if nothing came. The picture holds until the next call.
func (d *Decoder) Decode(units [][]byte) *picture.Picture {
	if d.concealed = 0; d.slices != nil {
		return d.decodeSlices(units)
	}
	for gob, data := range units {
		if data == nil {
			d.concealed |= 1 << gob
		}
	}
	return d.codec.Decode(units)
}

func (d *Decoder) decodeSlices(units [][]byte) *picture.Picture {
	shown := d.slices.Decode(units)
	for gob := range d.gobs {
		if !d.slices.Complete(gob) {
			d.concealed |= 1 << gob
		}
	}
	return shown
}

// Concealed has a bit for each GOB of the last frame, the top one lowest, of which any was missing.
func (d *Decoder) Concealed() uint32 { return d.concealed }
