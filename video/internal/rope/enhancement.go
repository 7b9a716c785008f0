package rope

import (
	"math"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// An enhancement layer is concealed by its base layer, and may be predicted from
// it (Zhai 2004, appendix B). The two layers' losses are taken to be independent.
//
// A bidirectional prediction also needs the covariance of its halves, which both
// carry the base layer's earlier errors. Each macroblock keeps the correlation
// between the layers' drift for that, which follows the forward vector.

// newEnhancedWindow returns the window of an enhancement layer. Each frame must
// be added to base before it is added here, and settled here first.
func newEnhancedWindow(base *window) *window {
	w := newWindow(base.layout)
	w.base, base.enhanced = base, w
	w.frame(-1).lieOn(base.frame(-1))
	return w
}

func (f *Frame) lieOn(base *Frame) {
	if f.base = base; f.correlation == nil {
		f.correlation = make([]float64, len(f.modes))
	}
}

// Predict fetches the drift that a mode carries into a macroblock of an
// enhancement layer's next frame, whose base layer is given.
func (f *Frame) Predict(dst *Block, base *Frame, block int, mode h263.Mode, v h263.Vector) {
	f.predictEnhanced(&f.work.received, base, block, mode, v)
	*dst = f.work.received.Block
}

// predictEnhanced is Predict, and returns the covariance with the base layer's drift, summed over the macroblock.
func (f *Frame) predictEnhanced(dst *estimate, base *Frame, block int, mode h263.Mode, v h263.Vector) (covariance float64) {
	here, below := f.place(block), base.drift.textures[block].power
	switch mode {
	case h263.Intra:
		*dst = estimate{}
		return 0
	case h263.Lifted, h263.Upward:
		dst.texture = base.drift.predict(&dst.Block, here)
		return below
	}
	dst.texture = f.drift.predict(&dst.Block, here.moved(v))
	forward, upward := dst.texture, &f.work.frozen
	if forward.power > 0 && below > 0 {
		covariance = f.correlationAt(here.moved(v)) * math.Sqrt(forward.power*base.inheritedPower(f.base, block))
		covariance = min(covariance, math.Sqrt(forward.power*below))
	}
	if mode != h263.Bidirectional {
		return covariance
	}
	if f.drift.clean(here.moved(v)) && base.drift.clean(here) {
		return 0
	}
	share := 0.25
	if covariance > 0 {
		share *= 1 + 2*covariance/(forward.power+below)
	}
	upward.texture, dst.texture = base.drift.predict(&upward.Block, here), texture{}
	dst.Average(&upward.Block, float32(share))
	dst.texture.add(&forward, share)
	dst.texture.add(&upward.texture, share)
	return (covariance + below) / 2
}

func (f *Frame) correlationAt(s spot) (correlation float64) {
	weights, total := s.areas(), 0.0
	for i, block := range f.drift.under(s) {
		weight := weights[i] * f.drift.textures[block].power
		correlation, total = correlation+weight*f.correlation[block], total+weight
	}
	return correlation / total
}

// inheritedPower returns the variance of that part of a macroblock's drift
// which is a multiple of the previous frame's.
func (f *Frame) inheritedPower(previous *Frame, block int) float64 {
	from := f.place(block).moved(f.vectors[block])
	t := previous.drift.textureAt(from)
	if f.modes[block] == h263.Intra {
		loss := f.lossOf(block)
		return t.power * loss * loss
	}
	t.interpolate(from.halves())
	return t.power
}

func (f *Frame) lossOf(block int) float64 { return f.loss[f.layout.GOBOf(block)].Own }

// updateEnhanced derives the frame's drift from the frame before, and from its base layer (equations B.2 to B.6).
func (f *Frame) updateEnhanced(previous *Frame) {
	d, lost := &f.work.received, &f.work.lost
	for block := range f.modes {
		here, loss, below := f.place(block), f.lossOf(block), f.base.drift.textures[block].power
		covariance := below
		if loss == 1 {
			f.ifLostToBase(d, here)
		} else {
			covariance = loss*below + (1-loss)*f.ifEnhanced(d, previous, block, here)
		}
		if loss > 0 && loss < 1 {
			f.ifLostToBase(lost, here)
			d.mix(lost, loss)
		}
		f.drift.store(d, block, here)
		if f.correlation[block] = 0; covariance > 0 && d.texture.power > 0 {
			f.correlation[block] = min(1, covariance/math.Sqrt(d.texture.power*below))
		}
	}
}

func (f *Frame) ifEnhanced(dst *estimate, previous *Frame, block int, here spot) (covariance float64) {
	covariance = previous.predictEnhanced(dst, f.base, block, f.modes[block], f.vectors[block])
	dst.Clip(here.window(f.reconstruction))
	return covariance
}

func (f *Frame) ifLostToBase(dst *estimate, here spot) {
	dst.texture = f.base.drift.predict(&dst.Block, here)
	dst.Rebase(here.window(f.base.reconstruction), here.window(f.reconstruction))
}

// enhancementGain is ArrivalGain for an enhancement layer.
func (w *window) enhancementGain(frame, first, end int) (gain float64) {
	w.base.upToDate(frame)
	for gob := first; gob < end; gob++ {
		gain += w.lifetime(frame, (*Frame).enhancedInheritance, gob) * w.frame(frame).enhancementGain(w.upToDate(frame-1), gob)
	}
	return gain
}

// enhancementGain returns how much the frame's expected squared error falls if a GOB arrives rather than not.
func (f *Frame) enhancementGain(previous *Frame, gob int) (gain float64) {
	for block, end := f.layout.Blocks(gob); block < end; block++ {
		here, d := f.place(block), &f.work.received
		f.ifEnhanced(d, previous, block, here)
		received := float64(d.Field().ExpectedError(here.window(f.source), here.window(f.reconstruction)))
		gain += f.base.CopyError(f.source, block, h263.Vector{}) - received
	}
	return gain
}

// forwardShares is how much of the previous frame's error each mode keeps.
var forwardShares = [h263.Bidirectional + 1]float64{h263.Skip: 1, h263.Inter: 1, h263.Bidirectional: 0.25}

// enhancedInheritance is inheritance for an enhancement layer, in which a loss ends an error.
func (f *Frame) enhancedInheritance(gob int) (share float64) {
	first, end := f.layout.Blocks(gob)
	for _, mode := range f.modes[first:end] {
		share += forwardShares[mode]
	}
	return (1 - f.loss[gob].Own) * share / float64(end-first)
}
