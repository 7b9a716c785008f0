package call

import (
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
)

// spanOutlook returns the chance that a block does not make good one of its packets by the time that is due.
func (s *sender) spanOutlook(b *spanBlock, due sim.Time) path.Outlook {
	now, c := s.flow.Engine.Now(), b.code
	complete := b.members[len(b.members)-1].leaves
	if b.parity == 0 {
		filling := (now - c.since + s.Period).Scale(float64(c.K-len(b.members)) / float64(c.packets))
		complete = min(now+filling, s.Capture(s.frames))
	}
	inTime := 1 - s.lateShare(b.way.Class, due-complete)
	if inTime == 0 {
		return path.Outlook{Miss: 1, Overdue: true, Final: b.parity > 0 || now > due}
	}
	if b.judgedAt != now {
		b.outlook, b.judgedAt = s.judgeSpan(b), now
	}
	miss := 1 - inTime*(1-b.outlook.Miss)
	return path.Outlook{Miss: miss, Overdue: miss >= 0.5, Final: b.outlook.Final}
}

// lateShare returns the share of a class's arrivals that take longer than slack.
func (s *sender) lateShare(class int, slack sim.Time) float64 {
	curve := s.tracker.Classes[class].Missing
	if lost := curve.At(sim.Never); lost < 1 {
		return (curve.At(slack) - lost) / (1 - lost)
	}
	return 1
}

// judgeSpan takes the packets that a block still lacks to fare like its last.
func (s *sender) judgeSpan(b *spanBlock) path.Outlook {
	odds, class := &s.spans.odds, &s.tracker.Classes[b.way.Class]
	odds.Miss, odds.Correlation = odds.Miss[:0], class.Correlation
	final, usual, certain := b.parity > 0, 1.0, false
	for _, m := range b.members {
		single := path.Outlook{Miss: 1, Final: true}
		if m.sent {
			usual = class.Miss(m.size, m.radio, s.Horizon())
			single = path.Outlook{Miss: usual, Final: !s.Feedback}
		}
		if m.sent && s.Feedback && m.sequence < s.buffer.left {
			heard, known := s.tracker.Outlook(m.sequence, m.leaves+s.Horizon())
			if single.Final = true; known {
				single = heard
			}
		}
		odds.Miss, final, certain = append(odds.Miss, single.Miss), final && single.Final, certain || single.Miss == 1
	}
	tolerated := b.parity
	if b.parity == 0 {
		for tolerated = b.code.N - b.code.K; len(odds.Miss) < b.code.N; {
			odds.Miss = append(odds.Miss, usual)
		}
	}
	// The packet that is asked about is missing. Unless some are known to be, it is not yet among those counted.
	if !certain {
		odds.Miss, tolerated = odds.Miss[1:], tolerated-1
	}
	return path.Outlook{Miss: odds.Failure(tolerated), Final: final}
}
