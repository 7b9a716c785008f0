package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const probeInterval = 100 * sim.Millisecond

// sendsProbes reports whether the sender learns of its classes, and has a choice to make by that.
func (c *Config) sendsProbes() bool {
	return !c.KnowledgeGiven && c.Feedback && (c.Stream == nil || c.weighs())
}

// probe sends an empty packet in each idle class that looks worse than
// another, so that the sender notices when it recovers.
func (s *sender) probe(now sim.Time) {
	if !s.probes {
		return
	}
	best, slack := 1.0, s.tracker.Slack()
	for _, class := range s.tracker.Classes {
		best = min(best, class.Missing.At(slack))
	}
	size, advance := max(s.Header, 1), video.Spending{}
	if s.Stream != nil {
		advance = s.budget.advance(s.frame + 1)
	}
	for i, class := range s.tracker.Classes {
		idle := now-s.lastQueued(i) >= probeInterval-s.Period/2
		if idle && class.Missing.At(slack) > best && s.budget.affords(s.load(video.Way{Class: i}, 0), advance) {
			s.queue(outgoing{
				label: links.Label{Kind: rtp.KindProbe, Frame: rtp.NoFrame, GOB: -1}, header: rtp.Header{Frame: rtp.NoFrame},
				way: video.Way{Class: i}, size: size, due: now + s.Horizon(),
			}, s.load(video.Way{Class: i}, size-s.Header), now)
		}
	}
}

// lastQueued returns when the newest packet of a class left, or will leave.
func (s *sender) lastQueued(class int) sim.Time {
	for i := s.buffer.waiting.Len() - 1; i >= 0; i-- {
		if p := s.buffer.waiting.At(i); p.way.Class == class {
			return p.leaves
		}
	}
	return s.tracker.Classes[class].LastSent
}
