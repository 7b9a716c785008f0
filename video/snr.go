package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// An snrLayer is an enhancement layer of EP pictures. It has an optimizer like
// the base layer's, with other menus.
type snrLayer struct {
	*optimizer
	coding   Coding
	codec    *h263.Enhancer
	decision decision
	coded    Plan
}

func newSNRLayer(base *Encoder, rate picture.FrameRate, coding Coding) *snrLayer {
	refresh := 0
	if coding.Layers.Refresh > 0 {
		refresh = max(1, int(coding.Layers.Refresh.Seconds()*rate.PerSecond()))
	}
	config := h263.Config{Layout: base.layout, FrameRate: rate, HalfPixel: coding.HalfPixel, Optimize: coding.Modes == PerMacroblock}
	l := &snrLayer{
		optimizer: newOptimizer(base, rate), coding: coding, codec: h263.NewEnhancer(config, base.codec, refresh),
		decision: newDecision(base.layout), coded: Plan{Units: make([][]byte, base.layout.GOBs)},
	}
	l.windows = nil
	for _, window := range base.windows {
		l.windows = append(l.windows, rope.NewEnhancedWindow(window))
	}
	l.lister = newSNRMenus(l.candidates, l.codec, base.windows)
	return l
}

func (l *snrLayer) Encode(source *picture.Picture, r *Request) (*Plan, error) {
	d, p := &l.decision, &l.coded
	d.intra = l.coding.IsIntra(d.frame)
	l.codec.Begin(source, l.typical())
	if err := l.decide(d, source, r); err != nil {
		return nil, err
	}
	if d.overBudget {
		omit(d)
	}
	*p = Plan{Units: p.Units, Bundles: p.Bundles[:0], Codes: p.Codes[:0], Intra: d.intra, Repeats: d.repeats, Quantizer: l.write(d)}
	if slices.ContainsFunc(d.modes, func(mode h263.Mode) bool { return mode != h263.Lifted }) {
		p.Bundles, p.Codes = append(p.Bundles, d.bundles...), append(p.Codes, d.code(len(d.bundles)))
	}
	p.CodedMSE = picture.MSE(source, l.codec.Reconstruction())
	for _, window := range l.windows {
		window.Add(source, l.codec.Reconstruction(), d.modes, l.codec.Vectors())
	}
	l.written(p, r)
	d.frame++
	return p, nil
}

// omit decides to send nothing of the layer, which the receiver then takes from the base.
func omit(d *decision) {
	for block := range d.modes {
		d.modes[block] = h263.Lifted
	}
	for i := range d.repeats {
		d.repeats[i] = Way{Class: optimize.Unsent}
	}
}

// write codes the GOBs, and returns the mean quantizer of those that use theirs, or NaN.
func (l *snrLayer) write(d *decision) float64 {
	sum, coded := 0.0, 0.0
	for gob, quantizer := range d.quantizers {
		l.coded.Units[gob] = l.codec.Encode(l.coded.Units[gob][:0], gob, quantizer, d.modesOf(gob))
		if slices.ContainsFunc(d.modesOf(gob), func(mode h263.Mode) bool { return mode != h263.Skip && mode != h263.Lifted }) {
			sum, coded = sum+float64(quantizer), coded+1
		}
	}
	return sum / coded
}

func (l *snrLayer) SetLoss(frame int, b Bundle, loss, _ float64) {
	for _, window := range l.windows {
		for gob := b.First; gob < b.End; gob++ {
			window.SetLoss(frame, gob, rope.Loss{Own: loss})
		}
		loss = math.Floor(loss) // for a blind coder's
	}
}

func (l *snrLayer) Worth(frame int, b Bundle) float64 {
	return max(0, l.windows[0].ArrivalGain(frame, b.First, b.End)) * l.perPixel
}

func (l *snrLayer) Estimate() float64 {
	mse := l.windows[0].Latest().ExpectedMSE()
	l.estimated(mse)
	return mse
}

func (l *snrLayer) Settle(frame int) {
	for _, window := range l.windows {
		window.Settle(frame)
	}
}
