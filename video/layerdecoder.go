package video

import (
	"github.com/vidsim/vidsim/video/internal/bitplane"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A layerDecoder sorts units into their layers' GOBs, and decodes the enhancement layer.
type layerDecoder struct {
	// One of these is nil.
	codec *h263.EnhancedDecoder
	fine  *fineDecoder

	base, upper [][]byte
}

func newLayerDecoder(layout h263.Layout, kind LayerKind) *layerDecoder {
	d := &layerDecoder{base: make([][]byte, layout.GOBs), upper: make([][]byte, layout.GOBs)}
	if kind == FineLayers {
		d.fine = &fineDecoder{codec: bitplane.NewDecoder(layout.Size)}
	} else {
		d.codec = h263.NewEnhancedDecoder(layout)
	}
	return d
}

// sort returns the base layer's GOBs, and keeps the others. Each GOB's header says where it belongs.
func (d *layerDecoder) sort(units [][]byte) [][]byte {
	clear(d.base)
	clear(d.upper)
	if d.fine != nil {
		units = d.fine.take(units)
	}
	for _, unit := range units {
		for gob := range h263.Segments(unit) {
			switch number, enhances := h263.Identify(gob); {
			case number >= len(d.base):
			case enhances:
				d.upper[number] = gob
			default:
				d.base[number] = gob
			}
		}
	}
	return d.base
}

func (d *layerDecoder) enhance(base *picture.Picture) *picture.Picture {
	if d.fine != nil {
		return d.fine.codec.Decode(base, d.fine.stream)
	}
	return d.codec.Decode(base, d.upper)
}
