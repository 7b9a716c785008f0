package rope

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// A Loss is the probability that a GOB is lost and, if it is, that the GOB
// above is lost too. For independent losses, Above is that GOB's Own.
type Loss struct {
	Own, Above float64
}

// A Frame is a coded frame, and what the receiver is expected to make of it.
type Frame struct {
	layout                 h263.Layout
	source, reconstruction *picture.Picture
	modes                  []h263.Mode
	vectors                []h263.Vector // zero unless inter
	loss                   []Loss        // for each GOB
	drift                  drift
}

func newFrame(layout h263.Layout) *Frame {
	blocks := layout.Columns * layout.Rows
	return &Frame{
		layout: layout, source: picture.New(layout.Size), reconstruction: picture.New(layout.Size),
		modes: make([]h263.Mode, blocks), vectors: make([]h263.Vector, blocks),
		loss: make([]Loss, layout.GOBs), drift: newDrift(layout),
	}
}

func (f *Frame) place(block int) (column, row int) {
	return block % f.layout.Columns, block / f.layout.Columns
}

// Drift fetches the drift that a vector carries from this frame into a
// macroblock of the next.
func (f *Frame) Drift(dst *Block, block int, v h263.Vector) {
	column, row := f.place(block)
	f.drift.predict(dst, column, row, v)
}

// CopyError returns the expected squared error of a macroblock of the next
// frame, if the receiver copies it from this one along a vector.
func (f *Frame) CopyError(source *picture.Picture, block int, v h263.Vector) float64 {
	var (
		d              Block
		wanted, copied [area]uint8
	)
	column, row := f.place(block)
	f.drift.predict(&d, column, row, v)
	h263.PredictLuma(&wanted, source, column, row, h263.Vector{})
	h263.PredictLuma(&copied, f.reconstruction, column, row, v)
	return d.squaredError(&wanted, &copied)
}

// update derives the frame's drift from that of the frame before (equations 3.4 to 3.6).
func (f *Frame) update(previous *Frame) {
	var (
		d, lost Block
		coded   [area]uint8
	)
	for gob := range f.loss {
		loss := f.loss[gob].Own
		first, end := f.layout.Blocks(gob)
		for block := first; block < end; block++ {
			column, row := f.place(block)
			h263.PredictLuma(&coded, f.reconstruction, column, row, h263.Vector{})
			if loss == 1 {
				f.ifLost(&d, previous, gob, block, &coded)
			} else {
				f.ifReceived(&d, previous, block, &coded)
			}
			if loss > 0 && loss < 1 {
				f.ifLost(&lost, previous, gob, block, &coded)
				d.mix(&lost, float32(loss))
			}
			d.flushTiny()
			f.drift.store(&d, column, row)
		}
	}
}

func (f *Frame) ifReceived(dst *Block, previous *Frame, block int, coded *[area]uint8) {
	if f.modes[block] == h263.Intra {
		*dst = Block{}
		return
	}
	previous.Drift(dst, block, f.vectors[block])
	dst.clip(coded)
}

func (f *Frame) ifLost(dst *Block, previous *Frame, gob, block int, coded *[area]uint8) {
	copyAlong := func(dst *Block, v h263.Vector) {
		var copied [area]uint8
		column, row := f.place(block)
		previous.drift.predict(dst, column, row, v)
		h263.PredictLuma(&copied, previous.reconstruction, column, row, v)
		dst.rebase(&copied, coded)
	}
	v, lossAbove := f.layout.Concealment(f.vectors, block), f.lossAbove(gob)
	if v == (h263.Vector{}) || lossAbove == 1 {
		copyAlong(dst, h263.Vector{})
		return
	}
	copyAlong(dst, v)
	if lossAbove > 0 {
		var frozen Block
		copyAlong(&frozen, h263.Vector{})
		dst.mix(&frozen, float32(lossAbove))
	}
}

func (f *Frame) lossAbove(gob int) float64 {
	if gob == 0 {
		return 1
	}
	return f.loss[gob].Above
}

// ExpectedMSE returns the expected mean squared error of the visible luma.
func (f *Frame) ExpectedMSE() float64 {
	size, total := f.layout.Size, 0.0
	for y := range size.Height {
		source, coded := f.source.Y.Row(y), f.reconstruction.Y.Row(y)
		mean, variance := f.drift.mean[y*f.drift.stride:][:len(source)], f.drift.variance[y*f.drift.stride:][:len(source)]
		var sum float32
		for x := range source {
			e := float32(int32(source[x])-int32(coded[x])) - mean[x]
			sum += e*e + variance[x]
		}
		total += float64(sum)
	}
	return total / float64(size.Width*size.Height)
}

// arrivalGain returns how much the frame's expected squared error falls if a
// GOB arrives rather than not: in the GOB itself and, if helpsBelow is set, in
// the one below, which can then be concealed with its vectors.
func (f *Frame) arrivalGain(previous *Frame, gob int, helpsBelow bool) float64 {
	var (
		d             Block
		wanted, coded [area]uint8
	)
	// errors returns a macroblock's error if concealed with motion, and without.
	errors := func(block int) (concealed, frozen float64) {
		return previous.CopyError(f.source, block, f.layout.Concealment(f.vectors, block)),
			previous.CopyError(f.source, block, h263.Vector{})
	}
	gain := 0.0
	for block, end := f.layout.Blocks(gob); block < end; block++ {
		column, row := f.place(block)
		h263.PredictLuma(&wanted, f.source, column, row, h263.Vector{})
		h263.PredictLuma(&coded, f.reconstruction, column, row, h263.Vector{})
		f.ifReceived(&d, previous, block, &coded)
		concealed, frozen := errors(block)
		gain += concealed + f.lossAbove(gob)*(frozen-concealed) - d.squaredError(&wanted, &coded)
	}
	if below := gob + 1; helpsBelow && below < f.layout.GOBs && f.loss[below].Own > 0 {
		for block, end := f.layout.Blocks(below); block < end; block++ {
			concealed, frozen := errors(block)
			gain += f.loss[below].Own * (frozen - concealed)
		}
	}
	return gain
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
