package optimize

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

const (
	// slotsPerStage sets the trellis's resolution in time.
	slotsPerStage = 8
	// hullSteps bounds the search for the multiplier, which usually ends sooner.
	hullSteps = 12
	// overwhelming is a score beside which any distortion only breaks ties.
	overwhelming = 1e12
)

// A Solver solves one problem after another, reusing its memory. The zero value is ready.
type Solver struct {
	// Resolution, unless zero, makes the search exact for times that are its
	// multiples, however long that takes.
	Resolution sim.Time

	trellis     trellis
	all, single graph
	// The ends of the stretch of the convex hull that holds the goal's limit.
	cheap, dear, trial path
	multiplier         float64
	plan, frugal       Plan
	posed              Problem
	energyWorth        float64
	haste              haste
	descent            descent
}

func (s *Solver) solve(p *Problem) *Plan {
	if !s.all.build(p, anyClass) {
		return nil
	}
	limit := p.Time
	if s.all.quickest > limit {
		limit = s.cheapestTime(p)
	}
	s.all.allow(limit)
	s.trellis.resolution, s.trellis.exhaustive = s.Resolution, s.Resolution > 0
	if s.Resolution == 0 {
		s.trellis.resolution = max(1, limit/sim.Time(slotsPerStage*len(p.Stages)))
	}

	best := s.walkHull(p.Goal)
	if p.keptBy(best.Outcome) {
		s.fillGap(best, p.Goal)
	}
	if p.Classes > 1 || s.multiplier > 0 {
		for class := range p.Classes {
			s.trySingle(best, p, class)
		}
	}
	if s.Resolution == 0 && p.keptBy(best.Outcome) && s.descent.applies(p, &s.all, best) {
		s.descent.run(best)
	}
	s.all.describe(best, &s.plan)
	s.plan.Multiplier, s.plan.Suffices, s.plan.overtime = s.multiplier, false, max(0, best.Time-p.Time)
	s.plan.OverBudget = s.plan.overtime > 0 || !p.keptBy(best.Outcome)
	cost, energy := s.all.spending(p, best.branches)
	if s.plan.Energy = energy; p.energyIsCost || p.haste != nil {
		s.plan.Cost = cost
	}
	s.plan.Distortion -= p.energyWorth * float64(energy)
	return &s.plan
}

// cheapestTime returns the least time that the frame takes in the class where that costs least.
func (s *Solver) cheapestTime(p *Problem) sim.Time {
	time, least := s.all.quickest, sim.Cost(math.Inf(1))
	for class := range p.Classes {
		if !s.single.build(p, class) {
			continue
		}
		cost := sim.Cost(0)
		for k := range s.single.layers {
			cost += s.single.layers[k].branches[0].price
		}
		if cost < least || cost == least && s.single.quickest < time {
			time, least = max(s.single.quickest, s.all.quickest), cost
		}
	}
	return time
}

// walkHull returns the best path on the convex hull that keeps the goal or,
// if none does, the one that comes nearest.
func (s *Solver) walkHull(goal Goal) *path {
	within, beyond := &s.cheap, &s.dear
	if goal.MinimiseCost {
		within, beyond = beyond, within
	}
	if !s.bracket(goal, within, beyond) {
		s.multiplier = 0
		s.trellis.minimiseLagrangian(&s.all, 0, &s.dear)
		if s.dear.Cost == 0 || goal.keptBy(s.dear.Outcome) != goal.MinimiseCost {
			return &s.dear
		}
		s.trellis.minimiseLagrangian(&s.all, overwhelming/float64(s.dear.Cost), &s.cheap)
		if !goal.keptBy(within.Outcome) || goal.keptBy(beyond.Outcome) {
			return &s.cheap
		}
	}
	for range hullSteps {
		// The slope between the ends finds a point below their chord, if there is one.
		s.multiplier = (s.cheap.Distortion - s.dear.Distortion) / float64(s.dear.Cost-s.cheap.Cost)
		s.trellis.minimiseLagrangian(&s.all, s.multiplier, &s.trial)
		if !between(s.cheap.Outcome, s.trial.Outcome, s.dear.Outcome) {
			break
		}
		if goal.keptBy(s.trial.Outcome) {
			within.copyFrom(&s.trial)
		} else {
			beyond.copyFrom(&s.trial)
		}
	}
	return within
}

// bracket looks for paths on either side of the limit near the last problem's
// multiplier, which spares the search its first and widest steps.
func (s *Solver) bracket(goal Goal, within, beyond *path) bool {
	const tries, stride = 3, 2
	foundWithin, foundBeyond := false, false
	for try := 0; try < tries && s.multiplier > 0; try++ {
		s.trellis.minimiseLagrangian(&s.all, s.multiplier, &s.trial)
		kept := goal.keptBy(s.trial.Outcome)
		if kept {
			within.copyFrom(&s.trial)
		} else {
			beyond.copyFrom(&s.trial)
		}
		if foundWithin, foundBeyond = foundWithin || kept, foundBeyond || !kept; foundWithin && foundBeyond {
			return s.cheap.Cost < s.dear.Cost && s.cheap.Distortion > s.dear.Distortion
		}
		if kept == goal.MinimiseCost {
			s.multiplier *= stride
		} else {
			s.multiplier /= stride
		}
	}
	return false
}

func between(cheap, middle, dear Outcome) bool {
	return cheap.Cost < middle.Cost && middle.Cost < dear.Cost &&
		cheap.Distortion > middle.Distortion && middle.Distortion > dear.Distortion
}

// fillGap spends what the hull leaves of the limit, by changing one packet at
// a time for as long as that helps.
func (s *Solver) fillGap(p *path, goal Goal) {
	g := &s.all
	for {
		bestLayer, bestBranch := none, none
		at, unprotected := g.start, sim.Time(0)
		for k, index := range p.branches {
			unprotected += g.layers[k].branches[index].charged
		}
		for k := range g.layers {
			l, current := &g.layers[k], p.branches[k]
			rest := unprotected - l.branches[current].charged
			for p.branches[k] = 0; p.branches[k] < len(l.branches); p.branches[k]++ {
				if rest+l.branches[p.branches[k]].charged > g.limit {
					break
				}
				o := g.walk(at, k, p.branches)
				if o.Time <= g.limit && goal.keptBy(o) && goal.prefers(o, p.Outcome) {
					p.Outcome, bestLayer, bestBranch = o, k, p.branches[k]
				}
			}
			p.branches[k] = current
			l.follow(&at, &at, &l.branches[current])
		}
		if bestLayer == none {
			return
		}
		p.branches[bestLayer] = bestBranch
	}
}

// trySingle adopts the best plan that uses one class alone, if it is
// better. Such plans often lie under the hull, where no multiplier finds them.
func (s *Solver) trySingle(best *path, p *Problem, class int) {
	if !s.single.build(p, class) || !s.single.allow(s.all.limit) {
		return
	}
	kept := p.keptBy(best.Outcome)
	if kept && s.singleCannotWin(best.Outcome, p.Goal) {
		return
	}
	last := &s.single.layers[len(s.single.layers)-1]
	halfSlot := sim.Cost(0)
	if b := &last.branches[len(last.branches)-1]; b.Time > 0 {
		halfSlot = b.price * sim.Cost(s.trellis.resolution) / sim.Cost(2*b.Time)
	}
	if s.trellis.meetGoal(&s.single, p.Goal, halfSlot, &s.trial) && (!kept || p.prefers(s.trial.Outcome, best.Outcome)) {
		best.copyFrom(&s.trial)
		s.all.adopt(best, &s.single)
		s.fillGap(best, p.Goal)
	}
}

// singleCannotWin bounds the single class's plans by their Lagrangian: a
// winner would score less than the corner that the best so far and the limit make.
func (s *Solver) singleCannotWin(best Outcome, goal Goal) bool {
	corner := Outcome{Distortion: best.Distortion, Cost: goal.Cost}
	if goal.MinimiseCost {
		corner = Outcome{Distortion: goal.Distortion, Cost: best.Cost}
	}
	if s.multiplier == 0 {
		corner.Cost = 0 // which may be infinite
	}
	s.trellis.minimiseLagrangian(&s.single, s.multiplier, &s.trial)
	rank := search{multiplier: s.multiplier}
	return rank.score(s.trial.Outcome) > rank.score(corner)*rounding
}
