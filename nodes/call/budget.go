package call

import (
	"math"

	"github.com/vidsim/vidsim/nodes/internal/timetable"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	// backlogShare is the part of a packet's time that the buffer may take, unless set.
	backlogShare = 0.1
	// intraShare is the part that an I picture may borrow instead.
	intraShare = 0.25
	// leastTimeShare is the part of its period that a frame keeps, however far
	// behind the buffer is. Debts are repaid from the rest.
	leastTimeShare = 0.75
	// usefulSavings is how many frames' money is worth holding back for dearer frames.
	usefulSavings = 4
	// usefulTime is the most time that is, however long a backlog the deadline allows.
	usefulTime = 500 * sim.Millisecond
)

// A budget sets each frame's limits, and carries what a frame leaves, or
// overspends, to the next (Zhai 2004, equation 6.5).
type budget struct {
	*session
	backlog sim.Time
	// behind is the least that any packet of the last frame waited for the buffer.
	behind sim.Time

	// With a proxy, the radios' time is kept apart from the wired side's.
	spareTime, spareAir sim.Time
	spareCost           sim.Cost
	spareEnergy         sim.Energy
	spareDistortion     float64
	share               video.Spending // of the latest frame
}

func newBudget(s *session) budget { return budget{session: s, backlog: s.mostBacklog(&s.Timetable)} }

func (c *Config) mostBacklog(t *timetable.Timetable) sim.Time {
	if c.Backlog != nil {
		return *c.Backlog
	}
	return t.Horizon().Scale(backlogShare)
}

// open adds a frame's share to what is spare.
func (b *budget) open(frame int) {
	b.spareTime = min(b.spareTime, b.backlog) + b.Period
	b.spareAir = min(b.spareAir, b.backlog) + b.Period
	b.share = b.shareOf(frame)
	b.spareCost, b.spareEnergy = b.spareCost+b.share.Cost, b.spareEnergy+b.share.Energy
	b.spareDistortion += b.share.Distortion
}

// shareOf returns what a frame is granted, which is nothing after the last.
func (b *budget) shareOf(frame int) (share video.Spending) {
	if frame >= b.frames {
		return share
	}
	share = b.shareBetween(frame, frame+1)
	switch {
	case b.Match == nil:
	case b.Match.On == MatchEnergy:
		share.Energy = b.Match.Frames[frame].Energy
	default:
		share.Cost, share.Distortion = b.Match.Frames[frame].Cost, b.Match.Frames[frame].Distortion
	}
	return share
}

// shareBetween returns what the flow's own budgets grant the frames from one up to another.
func (s *session) shareBetween(from, upTo int) video.Spending {
	if from >= upTo {
		return video.Spending{}
	}
	seconds := (min(s.Capture(upTo), s.flow.Stop) - s.Capture(from)).Seconds()
	if math.IsInf(float64(s.Budget), 1) { // even for frames of a trace that are sent together
		return video.Spending{Cost: s.Budget, Energy: sim.Energy(float64(s.Power) * seconds)}
	}
	return video.Spending{Cost: s.Budget * sim.Cost(seconds), Energy: sim.Energy(float64(s.Power) * seconds)}
}

// advance returns what may be spent ahead of a frame: its share or, since a stream
// borrows for its key frames, that of all the frames that are planned with it.
func (b *budget) advance(frame int) video.Spending {
	if b.Stream != nil && frame < b.frames {
		return b.shareBetween(frame, b.planEnd(frame))
	}
	return b.shareOf(frame)
}

// limit sets a request's time and goal.
func (b *budget) limit(r *video.Request, frame int) {
	if b.Coding.RateControl != nil { // whose frames vary too much for the last one's wait to be a guide
		b.behind = max(0, r.Free-r.Slots[min(b.Coding.Packing, b.GOBs)-1].Ready)
	}
	r.Time = b.Period + b.backlog - b.behind
	switch intra := b.Coding.IsIntra(frame); {
	case !intra && b.Coding.RateControl == nil:
		r.Time = min(r.Time, b.spareTime)
	case intra && b.Backlog == nil:
		r.Time = b.Period + b.Horizon().Scale(intraShare) - b.behind
	}
	r.Time, r.Saved = max(r.Time, b.Period.Scale(leastTimeShare)), b.spareTime-b.Period
	if b.proxied() {
		r.AirTime = max(b.spareAir, b.Period.Scale(leastTimeShare))
	}
	r.Goal = video.Goal{
		MinimiseCost: b.minimisesCost(), Cost: b.spareCost, Distortion: b.spareDistortion,
		LimitsEnergy: b.limitsEnergy(), Energy: b.spareEnergy,
	}
	useful := float64(min(usefulSavings, b.frames-1-frame))
	r.SpareTime = fullness(float64(r.Time-b.Period), float64(min(b.backlog-b.behind, usefulTime)))
	r.SpareCost = fullness(float64(b.spareCost-b.share.Cost), useful*float64(b.share.Cost))
	if b.limitsEnergy() && math.IsInf(float64(b.share.Cost), 1) {
		r.SpareCost = fullness(float64(b.spareEnergy-b.share.Energy), useful*float64(b.share.Energy))
	}
}

func fullness(held, capacity float64) float64 {
	if capacity <= 0 || math.IsInf(capacity, 1) || math.IsNaN(capacity) {
		return 1
	}
	return min(max(held/capacity, 0), 1)
}

func (b *budget) minimisesCost() bool { return b.Match != nil && b.Match.On == MatchDistortion }

func (b *budget) limitsEnergy() bool {
	return b.Power > 0 || b.Match != nil && b.Match.On == MatchEnergy
}

// affords reports whether what is spare, with an advance, covers a load.
func (b *budget) affords(l load, advance video.Spending) bool {
	return (b.minimisesCost() || l.cost == 0 || l.cost <= b.spareCost+advance.Cost) &&
		(!b.limitsEnergy() || l.radio.Energy <= b.spareEnergy+advance.Energy)
}

func (b *budget) spend(l load) {
	if b.proxied() {
		l.time, b.spareAir = l.wired, b.spareAir-l.radio.AirTime
	}
	b.spareTime -= l.time
	b.spareCost -= l.cost
	b.spareEnergy -= l.radio.Energy
}
