package video

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A Decoder turns the units that arrived into pictures.
type Decoder struct {
	units unitDecoder
	last  decoded
}

// A unitDecoder reads what one kind of writer lays out.
type unitDecoder interface {
	decode(units [][]byte) decoded
}

// decoded is one frame at the receiver.
type decoded struct {
	shown, base *picture.Picture
	concealed   uint32
}

// NewDecoder returns a decoder for pictures of a size and coding agreed beforehand. It
// conceals a damaged unit from its first illegal macroblock.
func NewDecoder(size picture.Size, coding Coding) (*Decoder, error) {
	layout, err := coding.checkedLayout(size)
	switch {
	case err != nil:
		return nil, err
	case coding.sliced():
		return &Decoder{units: sliceDecoder{h263.NewSliceDecoder(layout, coding.slicing())}}, nil
	case coding.Layered():
		return &Decoder{units: newLayerDecoder(layout, coding.Layers.Kind)}, nil
	}
	return &Decoder{units: gobDecoder{h263.NewDecoder(layout)}}, nil
}

// Decode decodes the next frame and conceals its lost units, which are nil. Unless the coding is
// InGOBs, there are none at all if nothing came. The picture holds until the next call.
func (d *Decoder) Decode(units [][]byte) *picture.Picture {
	d.last = d.units.decode(units)
	return d.last.shown
}

// Base returns the last frame as its base layer alone gives it.
func (d *Decoder) Base() *picture.Picture { return d.last.base }

// Concealed has a bit for each GOB of the last frame, the top one lowest, of which any was missing.
// Those of an enhancement layer do not count.
func (d *Decoder) Concealed() uint32 { return d.last.concealed }

type gobDecoder struct{ *h263.Decoder }

func (d gobDecoder) decode(gobs [][]byte) decoded {
	shown := d.Decode(gobs)
	return decoded{shown, shown, gobSet(len(gobs), func(gob int) bool { return gobs[gob] == nil })}
}

type sliceDecoder struct{ *h263.SliceDecoder }

func (d sliceDecoder) decode(units [][]byte) decoded {
	shown := d.Decode(units)
	return decoded{shown, shown, gobSet(d.GOBs, func(gob int) bool { return !d.Complete(gob) })}
}

func gobSet(gobs int, holds func(gob int) bool) (set uint32) {
	for gob := range gobs {
		if holds(gob) {
			set |= 1 << gob
		}
	}
	return set
}
