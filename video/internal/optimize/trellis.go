package optimize

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A trellis searches a graph by forward dynamic programming over the time that
// the packets so far take (section 6.4.2). Paths keep their exact times,
// but those within one resolution of each other compete as equals.
//
// The pruning of section 6.4.3 keeps a path for each time, mode and class.
// This one goes further: a path is dropped if another is as quick, and no worse
// at any loss probability that the next packet can have. That is exact as long
// as a packet does no more harm by arriving than by being lost.
type trellis struct {
	resolution sim.Time
	// exhaustive lifts the limit on the paths kept for each slot.
	exhaustive bool

	kept    []label // the survivors of every layer so far
	pending []label // the current layer's labels, linked by time slot
	slots   []int32
	// The branches worth trying in the current layer, and their worst scores.
	listed      []int32
	listedWorst []corners
}

// A label is the best known path to a state.
type label struct {
	state
	// The path's score, counting the next packet's loss at its least and most likely.
	hopeful, fearful float64
	// paid is the part of those that is for parity.
	paid float64
	// Time less the parity's, and when the buffer falls free, if that matters.
	unprotected, waits sim.Time
	parent, branch     int32
	next               int32
}

// search says how a trellis ranks paths.
type search struct {
	// multiplier turns cost into distortion (equation 6.8).
	multiplier float64
	// goal, unless nil, drops paths that break it. A path may then drop another
	// only if it costs at most costTolerance more, which keeps the whole
	// trade-off between cost and distortion.
	goal          *Goal
	costTolerance sim.Cost
	timeTolerance sim.Time
	// width is the most labels in a slot, and timeWorth about the distortion that a nanosecond buys.
	width     int
	timeWorth float64
}

func (s *search) score(o Outcome) float64 { return o.Distortion + s.multiplier*float64(o.Cost) }

// drops allows that a may yet have to pay for as much parity as b has.
func (s *search) drops(a, b *label) bool {
	owed := max(0, b.paid-a.paid)
	return a.hopeful+owed <= b.hopeful && a.fearful+owed <= b.fearful &&
		a.unprotected <= b.unprotected+s.timeTolerance && a.waits <= b.waits+s.timeTolerance &&
		(s.goal == nil || a.Cost+max(0, b.parity.Cost-a.parity.Cost) <= b.Cost+s.costTolerance)
}

const (
	none = -1
	// Paths that take equally long can differ in so many ways that keeping all
	// the best would take without bound. These many are kept.
	lagrangianWidth, goalWidth = 2, 4
)

// minimiseLagrangian finds the path of least distortion plus multiplier times
// cost. The graph must have a path that finishes in time.
func (t *trellis) minimiseLagrangian(g *graph, multiplier float64, best *path) {
	s := search{multiplier: multiplier, width: lagrangianWidth}
	t.trace(g, t.run(g, &s), best, func(a, b Outcome) bool { return s.score(a) < s.score(b) })
}

// meetGoal finds the best path that keeps the goal, if there is one, whether or
// not it is on the convex hull. It is quick only where cost follows from time,
// as it nearly does for a single transport.
func (t *trellis) meetGoal(g *graph, goal Goal, costTolerance sim.Cost, best *path) bool {
	last := t.run(g, &search{costTolerance: costTolerance, goal: &goal, width: goalWidth})
	if last == len(t.kept) {
		return false
	}
	t.trace(g, last, best, goal.prefers)
	return true
}

// run returns where the last layer's survivors begin in kept.
func (t *trellis) run(g *graph, s *search) int {
	s.timeTolerance, s.timeWorth = t.resolution-1, g.timeWorth()
	if t.exhaustive {
		s.width = math.MaxInt
	}
	t.kept = append(t.kept[:0], label{state: g.start})
	first := 0
	for k := range g.layers {
		end := len(t.kept)
		t.extend(g, k, first, s)
		t.prune(s)
		first = end
	}
	return first
}

// extend tries every branch of layer k from each survivor.
func (t *trellis) extend(g *graph, k, first int, s *search) {
	l := &g.layers[k]
	// After the last layer, time no longer tells paths apart.
	next, perSlot := &layer{}, 0.0
	if k+1 < len(g.layers) {
		next, perSlot = &g.layers[k+1], 1/float64(t.resolution)
	}
	slotOf := func(time sim.Time) int { return int(float64(time)*perSlot + 0.5) }

	t.pending = t.pending[:0]
	t.slots = slices.Grow(t.slots[:0], slotOf(l.allowed)+1)[:slotOf(l.allowed)+1]
	for i := range t.slots {
		t.slots[i] = none
	}
	t.shortlist(l, next, t.kept[first:], s)
	var to label
	for parent := first; parent < len(t.kept); parent++ {
		from := &t.kept[parent].state
		for _, i := range t.listed {
			if from.Time+l.branches[i].charged > l.allowed {
				break
			}
			l.follow(&to.state, from, &l.branches[i])
			if to.Time > l.allowed || s.goal != nil && !s.goal.keptBy(to.Outcome) {
				continue
			}
			score := s.score(to.Outcome)
			to.hopeful, to.fearful = score+next.leastLoss*to.ifLost, score+next.mostLoss*to.ifLost
			to.parent, to.branch = int32(parent), i
			if perSlot > 0 {
				to.unprotected, to.paid = to.Time-to.parity.Time, s.score(*to.parity)
			}
			if next.urgent {
				to.waits = max(to.free, next.ready)
			}
			t.offer(&t.slots[slotOf(to.Time)], &to, s)
		}
	}
}

// offer adds a label to a slot's list, unless one there drops it. In a full
// slot, it can only take the place of the least promising.
func (t *trellis) offer(slot *int32, fresh *label, s *search) {
	var worst *label
	count := 0
	for link := slot; *link != none; {
		rival := &t.pending[*link]
		switch {
		case s.drops(rival, fresh):
			return
		case s.drops(fresh, rival):
			*link = rival.next
		default:
			if count, link = count+1, &rival.next; worst == nil || s.promise(rival) > s.promise(worst) {
				worst = rival
			}
		}
	}
	if count < s.width {
		fresh.next, *slot = *slot, int32(len(t.pending))
		t.pending = append(t.pending, *fresh)
	} else if s.promise(fresh) < s.promise(worst) {
		fresh.next = worst.next
		*worst = *fresh
	}
}

// promise ranks the labels of one slot, lowest first. Parity that is already
// paid for counts in a path's favour, since later packets may grow into it.
func (s *search) promise(l *label) float64 {
	return (l.hopeful+l.fearful)/2 + s.timeWorth*float64(l.unprotected)
}

// prune keeps the pending labels that no earlier one drops.
func (t *trellis) prune(s *search) {
	first := len(t.kept)
	for _, head := range t.slots {
		earlier := t.kept[first:]
		for i := head; i != none; i = t.pending[i].next {
			if !droppedBy(earlier, &t.pending[i], s) {
				t.kept = append(t.kept, t.pending[i])
			}
		}
	}
}

// droppedBy starts with the latest rivals, which score best.
func droppedBy(rivals []label, l *label, s *search) bool {
	for i := len(rivals) - 1; i >= 0; i-- {
		if s.drops(&rivals[i], l) {
			return true
		}
	}
	return false
}

// trace follows the best of the labels from last onwards back to the start.
func (t *trellis) trace(g *graph, last int, best *path, better func(a, b Outcome) bool) {
	at := &t.kept[last]
	for i := last + 1; i < len(t.kept); i++ {
		if better(t.kept[i].Outcome, at.Outcome) {
			at = &t.kept[i]
		}
	}
	best.Outcome = at.Outcome
	best.branches = slices.Grow(best.branches[:0], len(g.layers))[:len(g.layers)]
	for k := len(g.layers) - 1; k >= 0; k-- {
		best.branches[k] = int(at.branch)
		at = &t.kept[at.parent]
	}
}
