package call

import (
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// repairMemory is the weight that past repeats keep from one frame to the next.
const repairMemory = 0.98

// A repairForecast works out what share of each class's losses no repeat will
// make good. Zhai (2004), section 4.3.3, fits a formula for the number of
// repeats; this counts how many round trips fit before the packet is due.
type repairForecast struct {
	*session
	tracker *path.Tracker
	curves  []*video.LossCurve // nil for each class if nothing is repeated
	// The worth of the repeats lately offered to the optimizer, and of those it took.
	offered, taken float64
}

func newRepairForecast(s *session, tracker *path.Tracker) repairForecast {
	r := repairForecast{session: s, tracker: tracker, curves: make([]*video.LossCurve, len(s.Classes))}
	if s.Retransmit != RetransmitNone {
		for i := range r.curves {
			r.curves[i] = video.NewLossCurve(s.horizon())
		}
	}
	return r
}

// update renews the curves. Packets leave at about the given spacing, and a
// repeat leaves wait after the frame that decides on it.
func (r *repairForecast) update(spacing, wait sim.Time) {
	if r.Retransmit == RetransmitNone {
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
		known := &r.tracker.Classes[class]
		lost := func(slack sim.Time) float64 {
			miss := known.Missing.At(slack)
			return (miss + (1-miss)*known.RadioLoss) * curve.At(slack)
		}
		for i := range curve.Values {
			// The news comes at any point of a period, and waits for the next frame.
			left := min(sim.Time(i)*curve.Step(), reach) - max(turnaround, curve.Step())
			again := (lost(left-period/6) + lost(left-period/2) + lost(left-period*5/6)) / 3
			curve.Values[i] = 1 - repeated*(1-again)
		}
	}
}

// unrepaired returns the chance that no repeat makes good a packet that misses.
func (r *repairForecast) unrepaired(class int, slack sim.Time) float64 {
	return r.curves[class].At(slack)
}

// observe learns how willing the optimizer is to repeat.
func (r *repairForecast) observe(repeats []video.Repeat, ways []video.Way) {
	if len(repeats) == 0 {
		return
	}
	r.offered, r.taken = r.offered*repairMemory, r.taken*repairMemory
	for i, repeat := range repeats {
		r.offered += repeat.Worth
		if ways[i].Sent() {
			r.taken += repeat.Worth
		}
	}
}
