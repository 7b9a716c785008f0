package video

import (
	"errors"
	"slices"

	"github.com/vidsim/vidsim/video/picture"
)

// A CentralDecoder decodes two descriptions of a video, its even and its odd
// frames. Where one has nothing better than its own last picture to put in
// place of a loss, it takes the other's, which is nearer in time. It then
// predicts from that, and so starts afresh from the other after an outage.
type CentralDecoder struct {
	decoders  [2]*Decoder
	pictures  [2]*picture.Picture // nil until anything of it has come
	inGOBs    bool
	gobHeight int
}

// NewCentralDecoder is like NewDecoder. The coding has one layer.
func NewCentralDecoder(size picture.Size, coding Coding) (d *CentralDecoder, err error) {
	if coding.Layered() {
		return nil, errors.New("two descriptions cannot have layers")
	}
	d = &CentralDecoder{inGOBs: coding.InGOBs()}
	if _, d.gobHeight, err = GOBs(size); err != nil {
		return nil, err
	}
	for i := range d.decoders {
		if d.decoders[i], err = NewDecoder(size, coding); err != nil {
			return nil, err
		}
	}
	return d, nil
}

// Decode is like that of a Decoder, for the next frame of one description.
func (d *CentralDecoder) Decode(description int, units [][]byte) *picture.Picture {
	shown, other := d.decoders[description].Decode(units), d.pictures[1-description]
	nothing := !slices.ContainsFunc(units, func(unit []byte) bool { return unit != nil })
	if !nothing || other != nil || d.pictures[description] != nil {
		d.pictures[description] = shown
	}
	switch {
	case other == nil:
	case nothing:
		shown.CopyFrom(other)
	case d.inGOBs:
		for gob, unit := range units {
			if unit == nil && (gob == 0 || units[gob-1] == nil) { // and so has no motion to go by
				copyRows(shown, other, gob*d.gobHeight, (gob+1)*d.gobHeight)
			}
		}
	}
	return shown
}

// copyRows takes luma rows from top, which is even, up to end or the last, and their colour.
func copyRows(to, from *picture.Picture, top, end int) {
	for i, plane := range to.Planes() {
		rowBytes := plane.Stride >> min(i, 1) // for each row of luma
		copy(plane.Pixels[top*rowBytes:min(end*rowBytes, len(plane.Pixels))], from.Planes()[i].Pixels[top*rowBytes:])
	}
}
