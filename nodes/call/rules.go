package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// The rules of delay-constrained retransmission repeat any packet that seems
// to have time, whatever it is worth. The next frame has that much less time,
// money and energy.

// receiverAsks reports whether the receiver requests repeats.
func (r Retransmit) receiverAsks() bool { return r == RetransmitReceiver || r == RetransmitHybrid }

// ask is the receiver's rule, for a gap in the sequence numbers. It takes the
// missing packets to be due with the one that shows the gap.
func (f *feedback) ask(from, upTo uint64, due, roundTrip sim.Time) {
	now := f.flow.Engine.Now()
	if now+roundTrip+f.RetransmitSlack < due-max(0, f.onward) {
		p := f.flow.Backward.NewPacket(rtp.KindRequest, rtp.RequestSize, f.FeedbackClass, now >= f.flow.MeasureFrom)
		p.Payload = rtp.AppendRequest(p.Payload, from, upTo)
		f.flow.Backward.SendFrom(p, f.hop)
	}
}

// answer repeats the packets that the receiver has asked for, but not parity.
func (s *sender) answer(request []byte, now sim.Time) {
	for sequence, upTo := rtp.ReadRequest(request); sequence < upTo; sequence++ {
		if f, packet := s.history.find(sequence); f != nil && !f.Packets[packet].Parity {
			s.repeatByRule(&offer{frame: f, packet: packet, due: s.PacketSlot(f.number, &f.Frame, packet).Due - s.onward}, now)
		}
	}
}

// repeatMissing repeats what the reports show to be missing, until parity can do the rest.
func (s *sender) repeatMissing(now sim.Time) {
	for i := s.history.settled; i < s.history.frames.Len(); i++ {
		f := s.history.at(i)
		for sent := true; sent; {
			s.judge(f)
			s.offers = s.appendOffers(s.offers[:0], f, now)
			sent = slices.ContainsFunc(s.offers, func(o offer) bool { return s.repeatByRule(&o, now) })
		}
	}
}

// repeatByRule sends a packet again in its own way, and reports whether it did.
func (s *sender) repeatByRule(o *offer, now sim.Time) bool {
	way := o.frame.Packets[o.packet].Way
	ready := max(now, s.PacketSlot(o.frame.number, &o.frame.Frame, o.packet).Ready) // one that expired may not be coded yet
	inTime := s.departure(way, o.size(), ready)+s.tracker.RoundTrip()/2+s.RetransmitSlack < o.due
	switch {
	case s.Retransmit != RetransmitReceiver && !inTime,
		s.outOfWindow(o.frame), o.frame.spent(o.packet, now),
		!s.budget.affords(s.load(way, o.size()), s.budget.advance(s.frame)),
		!s.allows(o.posed(0), way.Class),
		s.Retransmit == RetransmitSender && s.tooLate(way, o.size(), ready, o.due):
		return false
	}
	return s.queuePacket(rtp.KindRepeat, o.frame, o.packet, way, video.Slot{Ready: ready, Due: o.due})
}
