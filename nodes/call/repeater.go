package call

import "github.com/vidsim/vidsim/sim"

// A repeater decides which packets are sent again, and when.
type repeater interface {
	// admit takes a new frame, which is in the history.
	admit(f *sentFrame)
	// consider is called, before a frame is planned, for each earlier one that a repeat could help.
	consider(f *sentFrame, now sim.Time)
	// reported follows each report.
	reported(now sim.Time)
	// lingers returns for how long after its last use a frame must stay in the history.
	lingers() sim.Time
}

func newRepeater(s *sender) repeater {
	switch stored, isStored := s.planner.(*server); {
	case s.Retransmit == RetransmitSender:
		return onReport{onRequest{s}}
	case s.Retransmit != RetransmitOptimal:
		return onRequest{s}
	case isStored:
		return startDispatcher(s, stored)
	}
	return byWorth{onRequest{s}}
}

// onRequest sends each frame at once, and repeats only what the receiver asks for, if it ever does.
type onRequest struct{ *sender }

func (r onRequest) admit(f *sentFrame)          { r.queueFrame(f) }
func (onRequest) consider(*sentFrame, sim.Time) {}
func (onRequest) reported(sim.Time)             {}
func (onRequest) lingers() sim.Time             { return 0 }

// onReport repeats what the reports show to be missing.
type onReport struct{ onRequest }

func (r onReport) reported(now sim.Time) { r.repeatMissing(now) }

// byWorth lets the optimizer weigh repeats against the next frame.
type byWorth struct{ onRequest }

func (r byWorth) consider(f *sentFrame, now sim.Time) { r.offerRepeats(f, now) }
