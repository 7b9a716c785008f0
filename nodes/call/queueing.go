package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// departure returns when a payload would leave if it were queued next.
func (s *sender) departure(class int, payload sim.Size, ready sim.Time) sim.Time {
	return max(s.buffer.free, ready) + s.request.Classes[class].Rate.TimeFor(s.Header+payload)
}

func (s *sender) tooLate(class int, payload sim.Size, ready, due sim.Time) bool {
	return s.departure(class, payload, ready)+s.tracker.Classes[class].Floor > due
}

// queueFrame puts a new frame's packets in the buffer.
func (s *sender) queueFrame(f *sentFrame) {
	for i, packet := range f.Packets {
		slot := s.packetSlot(f.number, &f.Frame, i)
		if packet.Bundle != framing.None || i == 0 { // a spread frame's GOBs all wait with its first packet
			s.budget.behind = max(0, s.buffer.free-slot.Ready)
		}
		s.queuePacket(f, i, packet.Class, slot)
	}
}

// queuePacket puts a packet of a frame in the buffer, and reports whether it
// did: one that can no longer arrive in time is dropped.
func (s *sender) queuePacket(f *sentFrame, index, class int, slot video.Slot) bool {
	packet, sends := &f.Packets[index], &f.sends[index]
	if s.tooLate(class, packet.Size, slot.Ready, slot.Due) {
		if s.measured(s.frame) {
			s.tally.expired++
		}
		return false
	}
	label := links.Label{Kind: kindVideo, Frame: f.number, GOB: f.firstGOB(index)}
	if f.number < s.frame {
		label.Kind = kindRepeat
	} else if packet.Parity {
		label.Kind = kindParity
	}
	a := s.queue(outgoing{
		label: label, header: header{frame: f.number, packet: index}, data: packet.Payload,
		class: class, size: s.Header + packet.Size, due: s.packetSlot(f.number, &f.Frame, index).Due,
	}, slot.Ready)
	sends.attempts = append(sends.attempts, a)
	s.audit.queued(f.number, index, a.leaves)
	return true
}

// queue puts a packet in the buffer, and charges it to the frame in hand, or else the next.
func (s *sender) queue(p outgoing, ready sim.Time) attempt {
	class := &s.request.Classes[p.class]
	time, cost := class.Rate.TimeFor(p.size), class.Price.Of(p.size)
	s.budget.spend(time, cost)
	s.record.Cost += cost
	s.record.ClassSizes[p.class] += p.size
	switch p.label.Kind {
	case kindRepeat:
		s.record.RetransmitSize += p.size
	case kindParity:
		s.record.ParitySize += p.size
	}
	if p.label.Measured = s.measured(s.frame); p.label.Measured {
		s.tally.count(&p)
	}
	sequence, leaves := s.buffer.enter(p, ready, time)
	return attempt{sequence: sequence, class: p.class, leaves: leaves}
}

const probeInterval = 100 * sim.Millisecond

// probe sends an empty packet in each idle class that looks worse than
// another, so that the sender notices when it recovers.
func (s *sender) probe(now sim.Time) {
	if s.KnowledgeGiven || !s.Feedback {
		return
	}
	best, slack := 1.0, s.tracker.Slack()
	for _, class := range s.tracker.Classes {
		best = min(best, class.Missing.At(slack))
	}
	size := max(s.Header, 1)
	for i, class := range s.tracker.Classes {
		idle := now-s.lastQueued(i) >= probeInterval-s.period/2
		if idle && class.Missing.At(slack) > best && s.budget.affords(s.Classes[i].Price.Of(size)) {
			s.queue(outgoing{
				label: links.Label{Kind: kindProbe, Frame: noFrame, GOB: -1}, header: header{frame: noFrame},
				class: i, size: size, due: now + s.horizon(),
			}, now)
		}
	}
}

// lastQueued returns when the newest packet of a class left, or will leave.
func (s *sender) lastQueued(class int) sim.Time {
	for i := s.buffer.waiting.Len() - 1; i >= 0; i-- {
		if p := s.buffer.waiting.At(i); p.class == class {
			return p.leaves
		}
	}
	return s.tracker.Classes[class].LastSent
}

// A sendingTally counts what the measured frames put in the buffer.
type sendingTally struct {
	expired, repeats, probes int
	repeatSize               sim.Size
	classSizes               []sim.Size
}

func (t *sendingTally) count(p *outgoing) {
	t.classSizes[p.class] += p.size
	switch p.label.Kind {
	case kindRepeat:
		t.repeats++
		t.repeatSize += p.size
	case kindProbe:
		t.probes++
	}
}

func (s *sender) metrics() []results.Metric {
	var reports, lost int64
	var reportSize sim.Size
	if s.Feedback {
		ledger := &s.flow.Backward.Ledger
		reports, lost, reportSize = ledger.Sent, ledger.Sent-ledger.Fates[links.OnTime], ledger.SentSize
	}
	metrics := []results.Metric{
		{Name: "retransmit_kbps", Value: s.flow.Kbps(s.tally.repeatSize)},
		{Name: "expired", Value: float64(s.tally.expired)},
		{Name: "repeats", Value: float64(s.tally.repeats)},
		{Name: "probes", Value: float64(s.tally.probes)},
		{Name: "reports_sent", Value: float64(reports)},
		{Name: "reports_lost", Value: float64(lost)},
		{Name: "feedback_kbps", Value: s.flow.Kbps(reportSize)},
	}
	for i, class := range s.Classes {
		metrics = append(metrics, results.Metric{Name: "class_" + class.Name + "_kbps", Value: s.flow.Kbps(s.tally.classSizes[i])})
	}
	return metrics
}
