package rope

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// A Loss is the probability that a GOB or other unit is lost and, if it is, that
// the one before is lost too. For independent losses, Above is that one's Own.
type Loss struct {
	Own, Above float64
}

// A Frame is a coded frame, and what the receiver is expected to make of it.
type Frame struct {
	layout                 h263.Layout
	source, reconstruction *picture.Picture
	modes                  []h263.Mode
	vectors                []h263.Vector // zero unless inter
	loss                   []Loss        // for each unit
	weights                []float64     // of each macroblock's error in an arrival's gain; nil if all are 1
	drift                  drift
	work                   *workspace
	slicing
	// An enhancement layer has its base layer, and each macroblock's correlation with it.
	base        *Frame
	correlation []float64
}

// A workspace is scratch memory that the frames of a window share.
type workspace struct {
	received, lost, frozen estimate
	pixels                 [area]uint8
	outcomes               []outcome
}

func newFrame(layout h263.Layout, work *workspace) *Frame {
	blocks := layout.BlockCount()
	return &Frame{
		layout: layout, source: picture.New(layout.Size), reconstruction: picture.New(layout.Size),
		modes: make([]h263.Mode, blocks), vectors: make([]h263.Vector, blocks),
		loss: make([]Loss, layout.GOBs), drift: newDrift(layout), work: work,
	}
}

// place returns where a macroblock lies.
func (f *Frame) place(block int) spot {
	return spot{block % f.layout.Columns * spotSide, block / f.layout.Columns * spotSide}
}

// Drift fetches the drift that a vector carries from this frame into a
// macroblock of the next.
func (f *Frame) Drift(dst *Block, block int, v h263.Vector) {
	f.drift.predict(dst, f.place(block).moved(v))
}

// CopyError returns the expected squared error of a macroblock of the next
// frame, if the receiver copies it from this one along a vector (equation 3.3).
func (f *Frame) CopyError(source *picture.Picture, block int, v h263.Vector) float64 {
	here, w := f.place(block), f.work
	from := here.moved(v)
	wanted, copied := here.window(source), from.pixels(f.reconstruction, &w.pixels)
	switch {
	case f.drift.clean(from):
		return float64(kernels.SquaredError(wanted, copied))
	case from.whole():
		return float64(f.drift.at(from).ExpectedError(wanted, copied))
	}
	f.drift.predict(&w.lost.Block, from)
	return float64(w.lost.Field().ExpectedError(wanted, copied))
}

// update derives the frame's drift from that of the frame before (equations 3.4 to 3.6).
func (f *Frame) update(previous *Frame) {
	if f.base != nil {
		f.updateEnhanced(previous)
		return
	}
	if f.sliced() {
		f.updateSlices(previous)
		return
	}
	d, lost := &f.work.received, &f.work.lost
	for gob := range f.loss {
		loss := f.loss[gob].Own
		for block, end := f.layout.Blocks(gob); block < end; block++ {
			here := f.place(block)
			switch {
			case loss == 0 && !f.drift.drifted[block] && f.arrivesClean(previous, block, here):
				continue
			case loss == 1:
				f.ifLost(d, previous, gob, block, here)
			default:
				f.ifReceived(d, previous, block, here)
			}
			if loss > 0 && loss < 1 {
				f.ifLost(lost, previous, gob, block, here)
				d.mix(lost, loss)
			}
			f.drift.store(d, block, here)
		}
	}
}

func (f *Frame) arrivesClean(previous *Frame, block int, here spot) bool {
	return f.modes[block] == h263.Intra || previous.drift.clean(here.moved(f.vectors[block]))
}

func (f *Frame) ifReceived(dst *estimate, previous *Frame, block int, here spot) {
	if f.arrivesClean(previous, block, here) {
		*dst = estimate{}
		return
	}
	dst.texture = previous.drift.predict(&dst.Block, here.moved(f.vectors[block]))
	dst.Clip(here.window(f.reconstruction))
}

func (f *Frame) ifCopied(dst *estimate, previous *Frame, here spot, v h263.Vector) {
	from := here.moved(v)
	dst.texture = previous.drift.predict(&dst.Block, from)
	dst.Rebase(from.pixels(previous.reconstruction, &f.work.pixels), here.window(f.reconstruction))
}

func (f *Frame) ifLost(dst *estimate, previous *Frame, gob, block int, here spot) {
	lossAbove := f.lossAbove(gob)
	if lossAbove == 1 {
		f.ifCopied(dst, previous, here, h263.Vector{})
		return
	}
	v := f.layout.Concealment(f.vectors, block)
	f.ifCopied(dst, previous, here, v)
	if lossAbove > 0 && v != (h263.Vector{}) {
		f.ifCopied(&f.work.frozen, previous, here, h263.Vector{})
		dst.mix(&f.work.frozen, lossAbove)
	}
}

func (f *Frame) lossAbove(gob int) float64 {
	if gob == 0 {
		return 1
	}
	return f.loss[gob].Above
}

// ExpectedMSE returns the expected mean squared error of the visible luma.
func (f *Frame) ExpectedMSE() float64 { return f.ExpectedMSEOf(f.reconstruction) }

// ExpectedMSEOf is ExpectedMSE for a picture that adds something to the frame, and so shares its drift.
func (f *Frame) ExpectedMSEOf(shown *picture.Picture) float64 {
	size, total := f.layout.Size, 0.0
	for block := range f.modes {
		here := f.place(block)
		d, source, coded := f.drift.at(here), here.window(f.source), here.window(shown)
		if width, height := size.Width-here.x/2, size.Height-here.y/2; width < side || height < side {
			total += float64(d.PartialError(source, coded, min(width, side), min(height, side)))
		} else {
			total += float64(d.ExpectedError(source, coded))
		}
	}
	return total / float64(size.Width*size.Height)
}

// arrivalGain returns how much the frame's expected squared error falls if a
// GOB arrives rather than not: in the GOB itself and, if helpsBelow is set, in
// the one below, which can then be concealed with its vectors.
func (f *Frame) arrivalGain(previous *Frame, gob int, helpsBelow bool) float64 {
	// errors returns a macroblock's error if concealed with motion, and without.
	errors := func(block int) (concealed, frozen float64) {
		return previous.CopyError(f.source, block, f.layout.Concealment(f.vectors, block)),
			previous.CopyError(f.source, block, h263.Vector{})
	}
	gain := 0.0
	for block, end := f.layout.Blocks(gob); block < end; block++ {
		here, d := f.place(block), &f.work.received
		f.ifReceived(d, previous, block, here)
		received := float64(d.Field().ExpectedError(here.window(f.source), here.window(f.reconstruction)))
		concealed, frozen := errors(block)
		gain += f.weight(block) * (concealed + f.lossAbove(gob)*(frozen-concealed) - received)
	}
	if below := gob + 1; helpsBelow && below < f.layout.GOBs && f.loss[below].Own > 0 {
		for block, end := f.layout.Blocks(below); block < end; block++ {
			concealed, frozen := errors(block)
			gain += f.weight(block) * f.loss[below].Own * (frozen - concealed)
		}
	}
	return gain
}

func (f *Frame) weight(block int) float64 {
	if f.weights == nil {
		return 1
	}
	return f.weights[block]
}

// inheritance returns the share of an earlier error in a GOB's place that is
// expected to outlive this frame.
func (f *Frame) inheritance(gob int) float64 {
	first, end := f.layout.Blocks(gob)
	intra := 0
	for _, mode := range f.modes[first:end] {
		if mode == h263.Intra {
			intra++
		}
	}
	return 1 - (1-f.loss[gob].Own)*float64(intra)/float64(end-first)
}
