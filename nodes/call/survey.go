package call

import (
	"math"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

func newTracker(s *session) *path.Tracker {
	if !s.KnowledgeGiven {
		return path.NewLearning(len(s.Classes), s.Horizon()+s.Grace, s.Period)
	}
	return path.NewGiven(s.reportedLinks(s.flow.Forward.Hops), s.codePoints(), s.Horizon()+s.Grace)
}

// meetRadios lists the ways that packets can go.
func (s *sender) meetRadios() {
	s.radios, s.beyondProxy = s.Config.radios(s.flow.Forward.Hops), s.leastDelay(s.segments(s.flow.Forward.Hops).Beyond)
	for i := range s.radios.Options {
		s.request.Radios = append(s.request.Radios, &s.radios.Options[i])
	}
	s.request.Ladders = ladders(s.radios.Options)
	s.tally.byRadio = make([]int, max(1, len(s.radios.Options)))
	for class := range s.Classes {
		for radio := range s.tally.byRadio {
			s.ways = append(s.ways, video.Way{Class: class, Radio: radio})
		}
	}
}

// survey brings the request's view of the path up to date.
func (s *sender) survey(now sim.Time) {
	s.record.Rate = s.pacer.rate(now)
	s.tracker.Refresh(now)
	reported := now
	if !s.KnowledgeGiven {
		reported = max(s.tracker.Heard(), s.Start)
	}
	if s.radios.Refresh(now, reported); s.downlink != nil {
		s.onward = s.beyondProxy.At(reported) + min(s.Period/2, s.Horizon()/4)
	}
	spacing := s.tracker.Spacing()
	s.repair.Update(spacing, max(0, s.buffer.free-now)+spacing)
	for i := range s.Classes {
		s.request.Classes[i] = s.surveyClass(i, spacing)
	}
	s.request.FeedbackFrames = math.Inf(1)
	if s.Feedback {
		s.request.FeedbackFrames = 1.5 + float64(s.tracker.RoundTrip())/float64(s.Period)
	}
}

func (s *sender) surveyClass(index int, spacing sim.Time) video.Class {
	known := &s.tracker.Classes[index]
	class := video.Class{
		Rate: unlimitedIfZero(pace(s.record.Rate, s.Classes[index])), Price: s.Classes[index].Price, Transit: known.Transit,
		Missing: known.Missing, Unrepaired: s.repair.Curves[index], Correlation: known.Correlation,
	}
	if s.KnowledgeGiven { // or else the reports show what fades do
		size := sim.Size(float64(min(class.Rate, 1000*sim.Gbps)) * spacing.Seconds() / 8)
		if faded, loss := s.radios.Correlation(min(max(size, 1), s.MTU), index, spacing); loss > 0 {
			class.Correlation += (faded - known.Correlation) * loss / (loss + known.Missing.At(s.Horizon()))
		}
	}
	return class
}

// allot gives the request the times and budgets of the frame in hand.
func (s *sender) allot(now sim.Time) {
	r := &s.request
	for gob := range r.Slots {
		r.Slots[gob] = s.Slot(s.frame, gob)
		r.Slots[gob].Ready += max(0, -s.onward-s.Grace) // the stalls that it has heard of
		r.Slots[gob].Due -= s.onward
	}
	r.Free, s.reconsidered = max(now, s.buffer.free), false
	s.budget.limit(r, s.frame)
}
