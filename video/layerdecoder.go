package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/bitplane"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A layerDecoder decodes a base layer, and lays an enhancement layer on it.
type layerDecoder struct {
	base  gobDecoder
	upper upperDecoder
	gobs  [][]byte // of the base layer
}

// An upperDecoder decodes one kind of enhancement layer.
type upperDecoder interface {
	// take keeps what is its own of a frame's units, and returns units that hold all of the base layer.
	take(units [][]byte) (base [][]byte)
	enhance(base *picture.Picture) *picture.Picture
}

func newLayerDecoder(layout h263.Layout, kind LayerKind) *layerDecoder {
	d := &layerDecoder{base: gobDecoder{h263.NewDecoder(layout)}, gobs: make([][]byte, layout.GOBs)}
	if kind == FineLayers {
		d.upper = &fineDecoder{codec: bitplane.NewDecoder(layout.Size)}
	} else {
		d.upper = &snrDecoder{codec: h263.NewEnhancedDecoder(layout), gobs: make([][]byte, layout.GOBs)}
	}
	return d
}

func (d *layerDecoder) decode(units [][]byte) decoded {
	gather(d.gobs, d.upper.take(units), false)
	frame := d.base.decode(d.gobs)
	frame.shown = d.upper.enhance(frame.base)
	return frame
}

// gather fills gobs with those that some units hold of the base layer, or else of
// an SNR layer. Each GOB's header says where it belongs.
func gather(gobs, units [][]byte, upper bool) {
	clear(gobs)
	for _, unit := range units {
		for gob := range h263.Segments(unit) {
			if number, enhances := h263.Identify(gob); number < len(gobs) && enhances == upper {
				gobs[number] = gob
			}
		}
	}
}

type snrDecoder struct {
	codec *h263.EnhancedDecoder
	gobs  [][]byte
}

func (d *snrDecoder) take(units [][]byte) [][]byte {
	gather(d.gobs, units, true)
	return units
}

func (d *snrDecoder) enhance(base *picture.Picture) *picture.Picture {
	return d.codec.Decode(base, d.gobs)
}

// A fineDecoder joins the pieces of a fine layer, up to the first that is missing.
type fineDecoder struct {
	codec  *bitplane.Decoder
	stream []byte
}

// take keeps a frame's pieces, and returns the units before them.
func (d *fineDecoder) take(units [][]byte) (base [][]byte) {
	d.stream = d.stream[:0]
	first := slices.IndexFunc(units, func(unit []byte) bool { return len(unit) > 0 && unit[0] != 0 })
	if first < 0 {
		return units
	}
	for i, unit := range units[first:] {
		if len(unit) == 0 || int(unit[0]) != i+1 {
			break
		}
		d.stream = append(d.stream, unit[1:]...)
	}
	return units[:first]
}

func (d *fineDecoder) enhance(base *picture.Picture) *picture.Picture {
	return d.codec.Decode(base, d.stream)
}
