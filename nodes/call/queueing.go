package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// queueMissing puts a GOB's missing fragments in the buffer, or drops them if
// they can no longer arrive in time.
func (s *sender) queueMissing(kind string, frame, gob, class int, ready sim.Time) {
	g := s.history.gob(frame, gob)
	if size, fragments := g.missingSize(); s.tooLate(class, size, ready, g.due) {
		if s.measured(s.frame) {
			s.tally.expired += fragments
		}
		return
	}
	for i := range g.fragments {
		f := &g.fragments[i]
		if !f.missing {
			continue
		}
		sequence, leaves := s.queue(outgoing{
			label:  links.Label{Kind: kind, Frame: frame, GOB: gob},
			header: header{frame: frame, gob: gob, offset: f.offset, length: len(g.data)},
			data:   g.data[f.offset:f.end], class: class, size: s.Header + sim.Size(f.end-f.offset), due: g.due,
		}, ready)
		f.attempts = append(f.attempts, attempt{sequence: sequence, class: class, leaves: leaves})
	}
}

// queue puts a packet in the buffer, and charges it to the current frame.
func (s *sender) queue(p outgoing, ready sim.Time) (sequence uint64, leaves sim.Time) {
	transport := &s.request.Transports[p.class]
	time, cost := transport.Rate.TimeFor(p.size), transport.Price.Of(p.size)
	s.budget.spend(time, cost)
	s.record.Cost += cost
	if p.label.Kind == kindRepeat {
		s.record.RetransmitSize += p.size
	}
	if p.label.Measured = s.measured(s.frame); p.label.Measured {
		s.tally.count(&p)
	}
	return s.buffer.enter(p, ready, time)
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
				label: links.Label{Kind: kindProbe, Frame: -1, GOB: -1},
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
	classSizes               []sim.Size
}

func (t *sendingTally) count(p *outgoing) {
	t.classSizes[p.class] += p.size
	switch p.label.Kind {
	case kindRepeat:
		t.repeats++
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
