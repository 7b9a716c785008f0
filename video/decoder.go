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
	// layers is nil for a single layer.
	layers *layerDecoder
	base   *picture.Picture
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
	d := &Decoder{codec: codec}
	if coding.Layered() {
		d.layers = newLayerDecoder(layout, coding.Layers.Kind)
	}
	return d, nil
}

// Decode decodes the next frame and conceals its lost units, which are nil. Unless the coding is
// InGOBs, there are none at all if nothing came. The picture holds until the next call.
func (d *Decoder) Decode(units [][]byte) *picture.Picture {
	if d.concealed = 0; d.slices != nil {
		return d.decodeSlices(units)
	}
	if d.layers != nil {
		units = d.layers.sort(units)
	}
	for gob, data := range units {
		if data == nil {
			d.concealed |= 1 << gob
		}
	}
	if d.base = d.codec.Decode(units); d.layers != nil {
		return d.layers.enhance(d.base)
	}
	return d.base
}

// Base returns the last frame of a layered coding as its base layer alone gives it.
func (d *Decoder) Base() *picture.Picture { return d.base }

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
// Those of an enhancement layer do not count.
func (d *Decoder) Concealed() uint32 { return d.concealed }
