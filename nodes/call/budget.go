package call

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	// backlogShare is the part of a packet's time that the buffer may take, unless set.
	backlogShare = 0.1
	// leastTimeShare is the part of its period that a frame keeps, however far
	// behind the buffer is. Debts are repaid from the rest.
	leastTimeShare = 0.75
)

// A budget sets each frame's limits, and carries what a frame leaves, or
// overspends, to the next (Zhai 2004, equation 6.5).
type budget struct {
	*session
	backlog sim.Time

	spareTime       sim.Time
	spareCost       sim.Cost
	spareDistortion float64
}

func newBudget(s *session) budget {
	b := budget{session: s, backlog: s.horizon().Scale(backlogShare)}
	if s.Backlog != nil {
		b.backlog = *s.Backlog
	}
	return b
}

// open adds a frame's share to what is spare.
func (b *budget) open(frame int) {
	b.spareTime = min(b.spareTime, b.backlog) + b.period
	if b.Match != nil {
		b.spareCost += b.Match.Frames[frame].Cost
		b.spareDistortion += b.Match.Frames[frame].Distortion
	} else {
		b.spareCost += b.Budget * sim.Cost((min(b.capture(frame+1), b.flow.Stop) - b.capture(frame)).Seconds())
	}
}

// finishBy returns when a buffer that is busy until free must be done with a
// frame. The first frame is all intra, so it may borrow the whole backlog.
func (b *budget) finishBy(frame int, free sim.Time) sim.Time {
	ready := b.slot(frame, 0).Ready
	start := max(free, ready)
	allowed := ready + b.period + b.backlog - start
	if frame > 0 {
		allowed = min(allowed, b.spareTime)
	}
	return start + max(allowed, b.period.Scale(leastTimeShare))
}

func (b *budget) goal() video.Goal {
	return video.Goal{MinimiseCost: b.Match != nil && b.Match.OnDistortion, Cost: b.spareCost, Distortion: b.spareDistortion}
}

func (b *budget) affords(cost sim.Cost) bool { return b.goal().MinimiseCost || cost <= b.spareCost }

func (b *budget) spend(time sim.Time, cost sim.Cost) {
	b.spareTime -= time
	b.spareCost -= cost
}
