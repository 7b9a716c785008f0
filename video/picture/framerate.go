package picture

import (
	"strconv"

	"github.com/vidsim/vidsim/sim"
)

// A FrameRate is an exact number of frames in a number of seconds, such as
// 30000 in 1001. Both are positive and below 2^31.
type FrameRate struct {
	Frames, Seconds int
}

// PerSecond returns the rate in frames a second.
func (r FrameRate) PerSecond() float64 { return float64(r.Frames) / float64(r.Seconds) }

// Start returns when frame n is captured, counting from frame 0 at time 0.
// Rounding errors do not add up from frame to frame.
func (r FrameRate) Start(n int) sim.Time {
	scaled, frames := int64(n)*int64(r.Seconds), int64(r.Frames)
	return sim.Time(scaled/frames)*sim.Second + sim.Time(scaled%frames*int64(sim.Second)/frames)
}

// Count returns how many frames start before span has passed.
func (r FrameRate) Count(span sim.Time) int {
	n := max(0, int(span.Seconds()*r.PerSecond())-1)
	for r.Start(n) < span {
		n++
	}
	return n
}

// String gives the rate to five figures, as in "29.97 fps".
func (r FrameRate) String() string { return strconv.FormatFloat(r.PerSecond(), 'g', 5, 64) + " fps" }
