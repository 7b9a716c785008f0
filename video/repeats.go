package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/internal/rope"
)

// repeats turns lost GOBs into optional stages ahead of the frame's own, so
// that the trellis decides them in linear time rather than trying each subset.
//
// How best to code the frame depends on which repeats are sent. They are first
// all assumed to be; if the optimizer refuses some, it codes the frame again
// knowing that.
type repeats struct {
	stages []optimize.Stage
	// missing is each GOB's probability of loss if it is not sent again.
	missing []float64
}

func (s *repeats) offer(window *rope.Window, r *Request, perPixel float64) {
	s.stages = slices.Grow(s.stages[:0], len(r.Repeats))[:len(r.Repeats)]
	s.missing = s.missing[:0]
	for _, repeat := range r.Repeats {
		s.missing = append(s.missing, window.Loss(repeat.Frame, repeat.GOB))
	}
	for i, repeat := range r.Repeats {
		// Each is judged with those before it repaired, as a burst's gains overlap.
		worth := s.missing[i] * max(0, window.ArrivalGain(repeat.Frame, repeat.GOB)) * perPixel
		stage := &s.stages[i]
		*stage = optimize.Stage{
			Candidates: append(stage.Candidates[:0], optimize.Candidate{Size: repeat.Size}),
			Concealed:  append(stage.Concealed[:0], worth), Frozen: worth,
			Ready: repeat.Ready, Due: repeat.Due, Optional: true,
		}
		window.SetLoss(repeat.Frame, repeat.GOB, s.missing[i]*leastLoss(r, repeat))
	}
}

// leastLoss returns a repeat's chance of loss if it went first, by the best transport.
func leastLoss(r *Request, repeat Repeat) float64 {
	least := 1.0
	for t := range r.Transports {
		load := r.Transports[t].Load(repeat.Size)
		least = min(least, load.Loss(repeat.Due-max(r.Free, repeat.Ready)-load.Time))
	}
	return least
}

// withdrawRefused takes the refused repeats off offer, and reports whether
// that changes what the frame is predicted from.
func (s *repeats) withdrawRefused(window *rope.Window, r *Request, choices []optimize.Choice) bool {
	changed := false
	for i, repeat := range r.Repeats {
		if choices[i].Transport == Unsent {
			changed = changed || s.stages[i].Frozen > 0 && window.Loss(repeat.Frame, repeat.GOB) < s.missing[i]/2
			s.stages[i].Candidates = s.stages[i].Candidates[:0]
			window.SetLoss(repeat.Frame, repeat.GOB, s.missing[i])
		}
	}
	return changed
}

// decide makes the choices final.
func (s *repeats) decide(decided []RepeatChoice, window *rope.Window, r *Request, choices []optimize.Choice) []RepeatChoice {
	for i, repeat := range r.Repeats {
		window.SetLoss(repeat.Frame, repeat.GOB, s.missing[i]*choices[i].Loss)
		decided = append(decided, RepeatChoice{Transport: choices[i].Transport, Worth: s.stages[i].Frozen})
	}
	return decided
}
