package video

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/menu"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
)

// A Coder codes frames, numbered from 0, in any number of layers, and plans how to send them.
type Coder interface {
	// Encode codes the next frame, which must be padded.
	Encode(source *picture.Picture, r *Request) (*Plan, error)
	// SetLoss gives the probability that the receiver will lack a bundle of an
	// unsettled frame and, if it does, the one before it too. Until it is set, it is zero.
	SetLoss(frame int, b Bundle, loss, lossAbove float64)
	// Worth returns how much distortion the arrival of a bundle of an unsettled
	// frame would remove, from that frame to the next to be coded (Zhai 2004, equation 4.5).
	Worth(frame int, b Bundle) float64
	// Estimate returns the mean squared error that the receiver is expected to see
	// in the last frame coded. Call it once for each frame, after setting its losses.
	Estimate() float64
	// Settle says that nothing more will be learned of the frames up to and
	// including the given one, so that their memory can be reused.
	Settle(frame int)
}

// NewCoder returns a coder of H.263 pictures, or says why the size or the coding cannot be used.
func NewCoder(size picture.Size, rate picture.FrameRate, coding Coding) (Coder, error) {
	layout, err := coding.checkedLayout(size)
	if err != nil {
		return nil, err
	}
	s := setup{Coding: coding, layout: layout, rate: rate}
	codec := h263.NewEncoder(s.codecConfig())
	base := s.newEncoder(codec)
	switch coding.Layers.Kind {
	case SNRLayers:
		return newLayered(s, base, s.newSNRLayer(codec, base.estimator)), nil
	case FineLayers:
		return newLayered(s, base, newFineLayer(s, base)), nil
	}
	return base, nil
}

// A setup is what all parts of a coder are made from. It alone turns a Coding into the parts at each seam.
type setup struct {
	Coding
	layout h263.Layout
	rate   picture.FrameRate
}

func (s setup) codecConfig() h263.Config {
	return h263.Config{Layout: s.layout, FrameRate: s.rate, HalfPixel: s.HalfPixel, Optimize: s.Modes == PerMacroblock}
}

func (s setup) menuSettings() menu.Settings {
	return menu.Settings{
		Layout: s.layout, PerMacroblock: s.Modes == PerMacroblock, IntraQuantizers: s.IntraQuantizers, InterQuantizers: s.InterQuantizers,
	}
}

// newEncoder returns that of a single layer, or of a base layer.
func (s setup) newEncoder(codec *h263.Encoder) *encoder {
	e := &encoder{
		coding: s.Coding, decision: newDecision(s.layout),
		writer: newGOBWriter(s.layout, codec), estimator: rope.NewEstimator(s.layout, s.Parity.Choice != Joint),
	}
	var slicer *sliceWriter
	if s.sliced() {
		slicer = newSliceWriter(s.layout, codec, s.slicing())
		e.writer = slicer
	}
	if s.Quantizer > 0 {
		e.decider = &fixedQuantizer{layout: s.layout, codec: codec, coding: s.Coding}
		return e
	}
	o := newOptimizer(s)
	if s.RateControl != nil {
		o.lister = newController(s, codec, e.estimator, o.shaper)
	} else {
		o.lister = freeChoice{menu.NewLister(s.menuSettings(), codec, e.estimator)}
	}
	if e.decider = o; slicer != nil {
		e.decider = newSliceFitter(s, o, slicer)
	}
	return e
}

func (s setup) newSNRLayer(baseCodec *h263.Encoder, base *rope.Estimator) snrLayer {
	refresh := 0
	if s.Layers.Refresh > 0 {
		refresh = max(1, int(s.Layers.Refresh.Seconds()*s.rate.PerSecond()))
	}
	codec, estimator, o := h263.NewEnhancer(s.codecConfig(), baseCodec, refresh), base.Enhanced(), newOptimizer(s)
	o.lister = freeChoice{menu.NewEnhancedLister(s.menuSettings(), codec, estimator, base)}
	writer := &snrWriter{Enhancer: codec, units: make([][]byte, s.layout.GOBs)}
	return snrLayer{&encoder{coding: s.Coding, decision: newDecision(s.layout), decider: o, writer: writer, estimator: estimator}, o}
}
