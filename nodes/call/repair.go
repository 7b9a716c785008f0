package call

import (
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// repairMemory is the weight that past repeats keep from one frame to the next.
const repairMemory = 0.98

// A repairForecast works out each class's chance of loss once future repeats
// are counted. Zhai (2004), section 4.3.3, fits a formula for their number;
// this counts how many round trips fit before the packet is due.
type repairForecast struct {
	*session
	tracker *path.Tracker
	// curves are what the optimizer sees: the tracker's own, if nothing is repeated.
	curves []*video.LossCurve
	active bool
	// The worth of the repeats lately offered to the optimizer, and of those it took.
	offered, taken float64
}

func newRepairForecast(s *session, tracker *path.Tracker) repairForecast {
	r := repairForecast{session: s, tracker: tracker, active: s.Retransmit != RetransmitNone}
	for _, class := range tracker.Classes {
		curve := class.Missing
		if r.active {
			curve = video.NewLossCurve(s.horizon())
		}
		r.curves = append(r.curves, curve)
	}
	return r
}

// update renews the curves. Packets leave at about the given spacing, and a
// repeat leaves wait after the frame that decides on it.
func (r *repairForecast) update(spacing, wait sim.Time) {
	if !r.active {
		return
	}
	repeated := 1.0
	if r.offered > 0 {
		repeated = r.taken / r.offered
	}
	// A rule keeps its slack in hand, and nothing is repeated past the window.
	period, reach := r.period, sim.Never
	if r.Retransmit != RetransmitOptimal {
		wait += r.RetransmitSlack
	}
	for class, curve := range r.curves {
		turnaround := r.tracker.NoticeTime(class, spacing) + wait
		if r.RetransmitWindow > 0 {
			reach = sim.Time(r.RetransmitWindow)*period + wait + r.tracker.RoundTrip()/2
		}
		for i, missing := range r.tracker.Classes[class].Missing.Values {
			// The news comes at any point of a period, and waits for the next frame.
			left := min(sim.Time(i)*curve.Step(), reach) - max(turnaround, curve.Step())
			again := (curve.At(left-period/6) + curve.At(left-period/2) + curve.At(left-period*5/6)) / 3
			curve.Values[i] = missing * (1 - repeated*(1-again))
		}
	}
}

// unrepaired returns the chance that no repeat makes good a packet that misses.
func (r *repairForecast) unrepaired(class int, slack sim.Time) float64 {
	if missing := r.tracker.Classes[class].Missing.At(slack); missing > 0 {
		return r.curves[class].At(slack) / missing
	}
	return 1
}

// observe learns how willing the optimizer is to repeat.
func (r *repairForecast) observe(repeats []video.Repeat, classes []int) {
	if len(repeats) == 0 {
		return
	}
	r.offered, r.taken = r.offered*repairMemory, r.taken*repairMemory
	for i, repeat := range repeats {
		r.offered += repeat.Worth
		if classes[i] != video.Unsent {
			r.taken += repeat.Worth
		}
	}
}
