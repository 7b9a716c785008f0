package call

import (
	"math"

	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	// patience is how long after its display the sender waits to hear of a frame.
	patience = path.Memory / 2
	// negligible is the relative change in a chance of loss that is not worth a
	// rerun of the distortion estimate.
	negligible = 0.02
)

// review folds what feedback has said into the encoder's view of past frames,
// offers it the repeats that could still help, and lets go of settled frames.
func (s *sender) review(now sim.Time) {
	s.request.Repeats = s.request.Repeats[:0]
	h := &s.history
	for i := h.settled; i < h.frames.Len(); i++ {
		f := *h.frames.At(i)
		final := true
		for gob := range f.gobs {
			final = s.reviewGOB(f, gob, now) && final
		}
		if h.settled == i && (final || now > s.display(f.number)+patience) {
			h.settled++
			s.encoder.Settle(f.number)
		}
	}
	// Until a frame is shown, its bytes may still be waiting in the buffer.
	for h.settled > 0 && now > s.display((*h.frames.At(0)).number) {
		h.dropOldest()
	}
}

// reviewGOB reports whether nothing can change the GOB's chance of loss any more.
func (s *sender) reviewGOB(f *sentFrame, gob int, now sim.Time) (final bool) {
	g := &f.gobs[gob]
	arrives, final := 1.0, true
	for i := range g.fragments {
		outlook := s.outlook(&g.fragments[i], g.due)
		arrives *= 1 - outlook.Miss
		final = final && outlook.Final
		g.fragments[i].missing = outlook.Overdue
	}
	if loss := 1 - arrives; math.Abs(loss-g.loss) > negligible*min(loss, 1-loss) {
		g.loss = loss
		s.encoder.SetLoss(f.number, gob, loss)
	}
	if size, _ := g.missingSize(); size > 0 && s.Retransmit == RetransmitOptimal && s.couldArrive(size, now, g.due) {
		s.request.Repeats = append(s.request.Repeats, video.Repeat{
			Frame: f.number, GOB: gob, Size: size, Slot: video.Slot{Ready: now, Due: g.due},
		})
		g.loss = -1
		return false
	}
	return final
}

// outlook combines those of a fragment's attempts, and of the repeats that may follow.
func (s *sender) outlook(f *fragment, due sim.Time) path.Outlook {
	all := path.Outlook{Miss: 1, Overdue: true, Final: true}
	for i, a := range f.attempts {
		one := s.attemptOutlook(a, s.Header+sim.Size(f.end-f.offset), due)
		if one.Final && one.Miss == 0 {
			return one
		}
		all = path.Outlook{Miss: all.Miss * one.Miss, Overdue: all.Overdue && one.Overdue, Final: all.Final && one.Final}
		if i == len(f.attempts)-1 && !one.Overdue {
			all.Miss *= s.repair.unrepaired(a.class, due-a.leaves)
		}
	}
	return all
}

func (s *sender) attemptOutlook(a attempt, size sim.Size, due sim.Time) path.Outlook {
	if s.Feedback && a.sequence < s.buffer.left {
		if outlook, remembered := s.tracker.Outlook(a.sequence, size); remembered {
			return outlook
		}
	}
	class, slack := &s.tracker.Classes[a.class], due-a.leaves
	if class.Transit > 0 {
		slack -= class.Transit.TimeFor(size)
	}
	return path.Outlook{Miss: class.Missing.At(slack), Final: !s.Feedback}
}

// couldArrive reports whether a payload queued at once could be in time in some class.
func (s *sender) couldArrive(payload sim.Size, ready, due sim.Time) bool {
	for class := range s.Classes {
		if !s.tooLate(class, payload, ready, due) {
			return true
		}
	}
	return false
}

func (s *sender) tooLate(class int, payload sim.Size, ready, due sim.Time) bool {
	leaves := max(s.buffer.free, ready) + s.request.Transports[class].Load(payload).Time
	return leaves+s.tracker.Classes[class].Quickest > due
}
