package path

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// repairMemory is the weight that past repeats keep from one frame to the next.
const repairMemory = 0.98

// RepairSettings say how a sender repeats packets.
type RepairSettings struct {
	// Repeats is false if it never does. WithFrames says that it decides only as it plans a frame, and not by rule.
	Repeats, WithFrames bool
	// Slack is the margin that a rule keeps, and Window, unless zero, how many frames back a repeat may reach.
	Slack  sim.Time
	Window int
	// Period is that of frames, and Horizon the time that a packet has to arrive.
	Period, Horizon sim.Time
}

// A RepairForecast works out what share of each class's losses no repeat will
// make good. Zhai (2004), section 4.3.3, fits a formula for the number of
// repeats; this counts how many round trips fit before the packet is due.
type RepairForecast struct {
	RepairSettings
	tracker *Tracker
	Curves  []*video.LossCurve // nil for each class if nothing is repeated
	chains  []repeatChain
	// reach is the longest after its capture that the window lets a repeat of a frame arrive.
	reach sim.Time
	// A repeat leaves wait after the frame that decides on it. News may be early or late by doubt.
	wait, doubt sim.Time
	// The worth of the repeats lately offered to the optimizer, and of those it took.
	offered, taken float64
}

// NewRepairForecast returns one for each of a tracker's classes.
func NewRepairForecast(s RepairSettings, tracker *Tracker) *RepairForecast {
	classes := len(tracker.Classes)
	r := &RepairForecast{RepairSettings: s, tracker: tracker, Curves: make([]*video.LossCurve, classes), chains: make([]repeatChain, classes)}
	if s.Repeats {
		for i := range r.Curves {
			r.Curves[i] = video.NewLossCurve(s.Horizon)
		}
	}
	return r
}

// Update renews the curves. Packets leave at about the given spacing, and a
// repeat leaves wait after the frame that decides on it.
func (r *RepairForecast) Update(spacing, wait sim.Time) {
	if !r.Repeats {
		return
	}
	repeated := 1.0
	if r.offered > 0 {
		repeated = r.taken / r.offered
	}
	// A rule keeps its slack in hand, and nothing is repeated past the window.
	period := r.Period
	if !r.WithFrames {
		wait += r.Slack
	}
	r.wait, r.doubt = wait, max(spacing, period/8)/2
	if r.reach = sim.Never; r.Window > 0 {
		r.reach = sim.Time(r.Window)*period + wait + r.tracker.RoundTrip()/2 + period/4
	}
	for class, curve := range r.Curves {
		notice := r.tracker.NoticeTime(class, spacing)
		turnaround := notice + wait
		chain := repeatChain{class: &r.tracker.Classes[class], repeated: repeated, notice: notice, cycle: turnaround + period/2}
		if r.WithFrames { // a repeat leaves as a frame starts, so its own waits whole frames
			chain.cycle = (turnaround/period + 1) * period
		}
		r.chains[class] = chain
		for i := range curve.Values {
			// The first news comes at any point of a period, and waits for the next frame.
			left := min(sim.Time(i)*curve.Step(), r.reach-period/4) - turnaround
			curve.Values[i] = (chain.fails(left-period/6) + chain.fails(left-period/2) + chain.fails(left-period*5/6)) / 3
		}
	}
}

// A repeatChain is a packet's repeats, one each cycle for as long as it is missing.
type repeatChain struct {
	class *Class
	// repeated is the chance that the sender takes up each.
	repeated float64
	// notice is how long after one leaves the sender hears that it is missing.
	notice, cycle sim.Time
}

// fails returns the chance that none arrives, if the first leaves slack before it is due.
func (c repeatChain) fails(slack sim.Time) float64 {
	const mostRepeats, negligible = 16, 1e-5
	givenUp, missing := 0.0, 1.0
	for n := 0; n < mostRepeats && slack >= 0 && missing > negligible; n, slack = n+1, slack-c.cycle {
		miss := c.class.Missing.At(slack)
		givenUp, missing = givenUp+missing*(1-c.repeated), missing*c.repeated*(miss+(1-miss)*c.class.RadioLoss)
	}
	return givenUp + missing
}

// Unrepaired returns the chance that no repeat makes good a packet that misses.
// It leaves at the given age of its frame, which tells which frame will hear of it.
func (r *RepairForecast) Unrepaired(class int, slack, age sim.Time) float64 {
	if !r.WithFrames {
		return r.Curves[class].At(slack)
	}
	chain, fails := &r.chains[class], 0.0
	for _, doubt := range [...]sim.Time{-r.doubt, 0, r.doubt} {
		decided := ((age+chain.notice+doubt)/r.Period + 1) * r.Period
		fails += chain.fails(min(slack+age, r.reach)-decided-r.wait) / 3
	}
	return fails
}

// Observe learns how willing the optimizer is to repeat.
func (r *RepairForecast) Observe(repeats []video.Repeat, ways []video.Way) {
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
