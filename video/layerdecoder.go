package video

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A layerDecoder sorts units into their layers' GOBs, and decodes the enhancement layer.
type layerDecoder struct {
	codec       *h263.EnhancedDecoder
	base, upper [][]byte
}

func newLayerDecoder(layout h263.Layout) *layerDecoder {
	return &layerDecoder{codec: h263.NewEnhancedDecoder(layout), base: make([][]byte, layout.GOBs), upper: make([][]byte, layout.GOBs)}
}

// sort returns the base layer's GOBs, and keeps the others. Each GOB's header says where it belongs.
func (d *layerDecoder) sort(units [][]byte) [][]byte {
	clear(d.base)
	clear(d.upper)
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
	return d.codec.Decode(base, d.upper)
}
