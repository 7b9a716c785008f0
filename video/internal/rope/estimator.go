package rope

import (
	"math"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// An Estimator follows what the receiver makes of one layer. For a blind coder it
// also follows what that believes, which is that only the losses that it has heard of happen.
type Estimator struct {
	// windows has the true one and then, for a blind coder, the believed one.
	windows []*window
}

// NewEstimator returns that of a single layer, or of a base layer.
func NewEstimator(layout h263.Layout, blind bool) *Estimator {
	e := &Estimator{windows: []*window{newWindow(layout)}}
	if blind {
		e.windows = append(e.windows, newWindow(layout))
	}
	return e
}

// Enhanced returns the estimator of a layer above e's, to be used as newEnhancedWindow says.
func (e *Estimator) Enhanced() *Estimator {
	upper := &Estimator{}
	for _, w := range e.windows {
		upper.windows = append(upper.windows, newEnhancedWindow(w))
	}
	return upper
}

// Coded is a frame as it was written.
type Coded struct {
	Source, Reconstruction *picture.Picture
	Intra                  bool
	// These have an entry for each macroblock. Weights is nil if all are 1, and is kept.
	Modes   []h263.Mode
	Vectors []h263.Vector
	Weights []float64
	// Carriers is nil if the units are GOBs. Otherwise there are so many Units.
	Carriers []Carrier
	Units    int
}

// Add appends a frame, with no chance of loss.
func (e *Estimator) Add(c Coded) {
	for _, w := range e.windows {
		if w.Add(c.Source, c.Reconstruction, c.Modes, c.Vectors); c.Carriers != nil {
			w.slice(c.Units, c.Carriers, c.Intra)
		}
		w.frame(w.last()).weights = c.Weights
	}
}

// SetLoss revises the chances of the units from first up to end, which are lost together.
func (e *Estimator) SetLoss(frame, first, end int, loss Loss) {
	for unit := first; unit < end; unit++ {
		e.windows[0].SetLoss(frame, unit, loss)
		for _, believed := range e.windows[1:] {
			believed.SetLoss(frame, unit, Loss{Own: math.Floor(loss.Own), Above: math.Floor(loss.Above)})
		}
		loss.Above = 1
	}
}

// Settle makes the chances final, up to and including a frame.
func (e *Estimator) Settle(frame int) {
	for _, w := range e.windows {
		w.Settle(frame)
	}
}

// Worth is a window's ArrivalGain as a mean over pixels, and never negative.
func (e *Estimator) Worth(frame, first, end int) float64 {
	w := e.windows[0]
	return max(0, w.ArrivalGain(frame, first, end)) * w.layout.PerPixel()
}

// Latest returns the true estimate of the last frame added.
func (e *Estimator) Latest() *Frame { return e.windows[0].Latest() }

// Reference returns the last frame added, as it is believed to be if blind is set.
func (e *Estimator) Reference(blind bool) *Frame {
	if blind {
		return e.windows[1].Latest()
	}
	return e.Latest()
}
