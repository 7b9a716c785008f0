package video

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// GOBs returns how many GOBs a picture of the given size has and how many rows
// of pixels each spans, or why the codec cannot take that size.
func GOBs(size picture.Size) (count, height int, err error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return 0, 0, err
	}
	_, end := layout.Blocks(0)
	return layout.GOBs, end / layout.Columns * picture.Block, nil
}

// Bundles returns how many packets some GOBs take, at most packing to each.
func Bundles(gobs, packing int) int { return (gobs + packing - 1) / packing }

// A baseCodec is the part of a writer that codes I and P pictures.
type baseCodec struct{ *h263.Encoder }

func (c baseCodec) begin(d *decision, quantizer int) {
	if d.intra {
		c.BeginIntra(d.source)
	} else {
		c.Begin(d.source, quantizer)
	}
}

// A gobWriter makes a unit of each GOB.
type gobWriter struct {
	baseCodec
	units [][]byte
}

func newGOBWriter(layout h263.Layout, codec *h263.Encoder) *gobWriter {
	return &gobWriter{baseCodec{codec}, make([][]byte, layout.GOBs)}
}

func (w *gobWriter) write(d *decision, p *Plan) {
	for gob, quantizer := range d.quantizers {
		w.units[gob] = w.EncodeStepped(w.units[gob][:0], gob, quantizer, d.steppedOf(gob), d.modesOf(gob))
	}
	p.Units, p.Bundles = w.units, append(p.Bundles, d.bundles...)
	d.count(p)
}
