package call

import (
	"cmp"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
)

// feedback tells the sender what has arrived, from the receiver or from a proxy before it.
type feedback struct {
	*session
	// hop is the first link of the way back that its packets take.
	hop      int
	lag      func() sim.Time // of the player
	reporter path.Reporter
	timer    *sim.Timer
	expected uint64 // the sequence number after the highest yet seen
}

// newFeedback returns nil for a flow that has none.
func newFeedback(s *session, hop int, lag func() sim.Time) *feedback {
	if !s.Feedback {
		return nil
	}
	f := &feedback{session: s, hop: hop, lag: lag}
	f.timer = s.flow.Engine.NewTimer(f.report)
	f.schedule(s.Start)
	return f
}

func (f *feedback) arrived(p *links.Packet, h rtp.Header) {
	if f == nil {
		return
	}
	if p.Sequence > f.expected && f.Retransmit.receiverAsks() {
		f.ask(f.expected, p.Sequence, p.Due, h.RoundTrip)
	}
	f.expected = max(f.expected, p.Sequence+1)
	if f.reporter.Arrived(p.Sequence, f.flow.Engine.Now(), h.Heard) && f.timer.IsSet() {
		f.report()
	}
}

// Reports go on whether or not anything arrives, so that the sender hears of
// losses that no later packet reveals. Much of a stream is still to be played
// when its source stops, so its reports go on until then.
func (f *feedback) schedule(now sim.Time) {
	interval := f.reportInterval()
	if now+interval < f.flow.Stop || f.Stream != nil && !f.played {
		f.timer.Set(now + interval)
	}
}

func (s *session) reportInterval() sim.Time { return cmp.Or(s.ReportInterval, s.Period/2) }

func (f *feedback) report() {
	now := f.flow.Engine.Now()
	back := f.conveyor.back()
	p := back.NewPacket(rtp.KindReport, f.reporter.Size(), f.FeedbackClass, now >= f.flow.MeasureFrom)
	p.Payload = f.reporter.Append(rtp.BeginReport(p.Payload, f.lag()), now)
	back.SendFrom(p, f.hop)
	f.schedule(now)
}
