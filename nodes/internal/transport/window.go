package transport

import "github.com/vidsim/vidsim/sim"

// A Law says how a window grows in congestion avoidance, and how far it falls.
// It counts in segments.
type Law interface {
	// Grow returns the window once more segments have been acknowledged.
	Grow(window, acked float64, now, roundTrip sim.Time) float64
	// Pause is called in place of Grow while the sender does not fill its window.
	Pause(now sim.Time)
	// Reduce notes a loss, and returns the share of the flight to keep.
	Reduce(window float64, timedOut bool) float64
}

// A Window is a congestion window with slow start (RFC 5681), in segments.
type Window struct {
	Size, Threshold float64
	Law             Law
}

// Acked grows the window for one acknowledgment of new data.
func (w *Window) Acked(segments float64, now, roundTrip sim.Time) {
	if w.Size < w.Threshold {
		w.Size = min(w.Size+min(segments, 1), w.Threshold)
	} else {
		w.Size = w.Law.Grow(w.Size, min(segments, w.Size), now, roundTrip)
	}
}

// Lost reduces the window for a loss that later packets revealed.
func (w *Window) Lost(flight float64) {
	w.reduce(flight, false)
	w.Size = w.Threshold
}

// TimedOut returns the window to slow start.
func (w *Window) TimedOut(flight float64) {
	w.reduce(flight, true)
	w.Size = 1
}

// reduce ignores any flight beyond the window: duplicate acknowledgments let
// that out, in place of segments that had left the network.
func (w *Window) reduce(flight float64, timedOut bool) {
	w.Threshold = max(2, min(flight, w.Size)*w.Law.Reduce(w.Size, timedOut))
}

// Reno gains one segment in each round trip, and halves on loss.
type Reno struct{}

// Grow counts the data acknowledged, so delayed acknowledgments do not slow it.
func (Reno) Grow(window, acked float64, _, _ sim.Time) float64 { return window + acked/window }

// Pause does nothing: Reno keeps no clock.
func (Reno) Pause(sim.Time) {}

// Reduce returns a half.
func (Reno) Reduce(float64, bool) float64 { return 0.5 }
