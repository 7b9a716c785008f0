package video

import (
	"math"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// An Encoder codes frames, numbered from 0. Each is first decided, by the
// optimizer or at a fixed quantizer, and then written as units.
type Encoder struct {
	layout  h263.Layout
	coding  Coding
	codec   *h263.Encoder
	decider decider
	writer  writer
	// windows[0] estimates what the receiver shows. A blind coder has a
	// second, which has only the losses that it has heard of.
	windows []*rope.Window

	decision decision
	plan     Plan
}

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

// NewEncoder returns an encoder of H.263 pictures.
func NewEncoder(size picture.Size, rate picture.FrameRate, coding Coding) (*Encoder, error) {
	layout, err := h263.NewLayout(size)
	if err != nil {
		return nil, err
	}
	e := &Encoder{
		layout: layout, coding: coding, decision: newDecision(layout), windows: []*rope.Window{rope.NewWindow(layout)},
		codec: h263.NewEncoder(h263.Config{Layout: layout, FrameRate: rate, HalfPixel: coding.HalfPixel, Optimize: coding.Modes == PerMacroblock}),
	}
	if coding.Parity.Choice != Joint {
		e.windows = append(e.windows, rope.NewWindow(layout))
	}
	if e.writer = (gobWriter{layout, e.codec}); coding.sliced() {
		e.writer = newSliceWriter(layout, e.codec, coding.slicing())
	}
	if coding.Quantizer > 0 {
		e.decider = &fixedQuantizer{layout: layout, codec: e.codec, coding: coding}
	} else {
		e.decider = newOptimizer(e, rate)
	}
	return e, nil
}

// SetLoss gives the probability that the receiver will lack a bundle of an
// unsettled frame and, if it does, the one before it too. Until it is set, it is zero.
func (e *Encoder) SetLoss(frame int, b Bundle, loss, lossAbove float64) {
	for unit := b.First; unit < b.End; unit++ {
		e.windows[0].SetLoss(frame, unit, rope.Loss{Own: loss, Above: lossAbove})
		for _, believed := range e.windows[1:] {
			believed.SetLoss(frame, unit, rope.Loss{Own: math.Floor(loss), Above: math.Floor(lossAbove)})
		}
		lossAbove = 1
	}
}

// Settle says that nothing more will be learned of the frames up to and
// including the given one, so that their memory can be reused.
func (e *Encoder) Settle(frame int) {
	for _, window := range e.windows {
		window.Settle(frame)
	}
}

// Worth returns how much distortion the arrival of a bundle of an unsettled
// frame would remove, from that frame to the next to be coded (Zhai 2004, equation 4.5).
func (e *Encoder) Worth(frame int, b Bundle) float64 {
	return max(0, e.windows[0].ArrivalGain(frame, b.First, b.End)) * perPixel(e.layout)
}

// perPixel turns a sum of squared errors into its part of a frame's mean.
func perPixel(layout h263.Layout) float64 { return 1 / float64(layout.Size.Width*layout.Size.Height) }

// Estimate returns the mean squared error that the receiver is expected to see
// in the last frame coded. Call it once for each frame, after setting its losses.
func (e *Encoder) Estimate() float64 {
	mse := e.windows[0].Latest().ExpectedMSE()
	e.decider.estimated(mse)
	return mse
}

// Encode codes the next frame, which must be padded, and plans how to send it.
func (e *Encoder) Encode(source *picture.Picture, r *Request) (*Plan, error) {
	d, p := &e.decision, &e.plan
	if err := e.locate(d, source); err != nil {
		return nil, err
	}
	if d.intra, d.drafted = e.coding.IsIntra(d.frame), false; d.intra {
		e.codec.BeginIntra(source)
	} else {
		e.codec.Begin(source, e.decider.typical())
	}
	if err := e.decider.decide(d, source, r); err != nil {
		return nil, err
	}
	*p = Plan{
		Units: p.Units, Bundles: p.Bundles[:0], Codes: p.Codes[:0],
		Intra: d.intra, Repeats: d.repeats, Spread: d.spread, OverBudget: d.overBudget, Skipped: d.skipped,
	}
	e.writer.write(d, p)
	p.Codes = append(p.Codes, d.code(len(p.Bundles)))
	if d.count(p); d.unsent { // The receiver holds the last picture, just as if every macroblock were skipped.
		p.Units, p.Bundles, p.Codes = p.Units[:0], p.Bundles[:0], p.Codes[:0]
	}
	p.CodedMSE = picture.MSE(source, e.codec.Reconstruction())
	for _, window := range e.windows {
		if window.Add(source, e.codec.Reconstruction(), d.modes, e.codec.Vectors()); d.carriers != nil {
			window.Slice(len(p.Units), d.carriers, d.intra)
		}
		window.Weigh(d.weights)
	}
	e.decider.written(p, r)
	d.frame++
	return p, nil
}
