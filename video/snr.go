package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// An snrLayer is an enhancement layer of EP pictures: an encoder like the base layer's, with other menus and another writer.
type snrLayer struct {
	*encoder
	optimizer *optimizer
}

// SetLoss leaves out the bundle above, since the base layer conceals a loss whatever became of that.
func (l snrLayer) SetLoss(frame int, b Bundle, loss, _ float64) { l.encoder.SetLoss(frame, b, loss, 0) }

func (l snrLayer) slope() float64 { return l.optimizer.slope() }

// An snrWriter makes a unit of each GOB of an EP picture.
type snrWriter struct {
	*h263.Enhancer
	units [][]byte
}

func (w *snrWriter) begin(d *decision, quantizer int) { w.Begin(d.source, quantizer) }

func (w *snrWriter) write(d *decision, p *Plan) {
	if d.overBudget {
		omit(d)
	}
	for gob, quantizer := range d.quantizers {
		w.units[gob] = w.Encode(w.units[gob][:0], gob, quantizer, d.modesOf(gob))
	}
	p.Units, p.Bundles = w.units, append(p.Bundles, d.bundles...)
	p.Quantizer = d.meanQuantizer(func(gob int) bool {
		return slices.ContainsFunc(d.modesOf(gob), func(mode h263.Mode) bool { return mode != h263.Skip && mode != h263.Lifted })
	})
	d.unsent = !slices.ContainsFunc(d.modes, func(mode h263.Mode) bool { return mode != h263.Lifted })
}

// omit decides to send nothing of the layer, which the receiver then takes from the base.
func omit(d *decision) {
	for block := range d.modes {
		d.modes[block] = h263.Lifted
	}
	for i := range d.repeats {
		d.repeats[i] = unsentWay
	}
}
