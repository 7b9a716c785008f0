package schedule

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A Scheduler chooses what to send at each opportunity of one stream. The zero
// value is ready.
//
// A standing multiplier decides which units are worth their bytes. It rises at
// once to where their planned transmissions fit the future rate, and falls
// slowly, so that frames do not drop in and out of the plan. Allowance that
// they leave would be lost, so it is spent at a lower multiplier that holds for
// that call alone.
type Scheduler struct {
	plan   plan
	budget budget
	// standing is zero until the rate first runs short.
	standing float64
	// filling is the multiplier that last used up the allowance.
	filling float64

	queue  []int
	queued []bool
	// needed is the earliest deadline of each unit and its descendants.
	needed []sim.Time
}

// Choose returns the indexes of the units to send now, in sending order. Their
// sizes together are within the allowance. The result holds until the next call.
func (s *Scheduler) Choose(p *Problem) []int {
	grew := s.budget.open(p)
	s.plan.load(p)
	if !grew {
		// Saving has reached its cap, so larger units would only block the rest.
		s.plan.barLargerThan(s.budget.allowance)
	}
	s.queue, s.queued = s.queue[:0], zeroed(s.queued, len(p.Units))
	s.findNeeded(p.Units)
	s.standing /= relaxation

	s.plan.solve(0)
	if s.budget.exceededNow(&s.plan) {
		s.ration()
	} else {
		s.enqueue()
	}
	return s.spend(p)
}

// relaxation is the factor by which the standing multiplier may fall in a call.
const relaxation = 1.1

// ration queues units when not all that are of use fit the allowance.
func (s *Scheduler) ration() {
	s.plan.solve(s.standing)
	if s.budget.overloaded(&s.plan) {
		_, s.standing = s.plan.bracket(s.standing, s.plan.dearest, s.standing*precision, s.budget.overloaded)
		s.plan.solve(s.standing)
	}
	s.enqueue()
	if s.budget.exceededNow(&s.plan) {
		return
	}
	over, within := s.plan.bracket(0, s.standing, s.filling, s.budget.exceededNow)
	s.filling = within
	for _, multiplier := range [...]float64{within, over} {
		s.plan.solve(multiplier)
		s.enqueue()
	}
}

func (s *Scheduler) findNeeded(units []Unit) {
	s.needed = s.needed[:0]
	for i := range units {
		s.needed = append(s.needed, units[i].Due)
	}
	for i := len(units) - 1; i >= 0; i-- {
		for _, parent := range units[i].Parents {
			if precedes(parent, i) {
				s.needed[parent] = min(s.needed[parent], s.needed[i])
			}
		}
	}
}

// enqueue adds the units that the plan sends now, the most urgent first.
func (s *Scheduler) enqueue() {
	from := len(s.queue)
	for i, c := range s.plan.choices {
		if c.sendsNow() && !s.queued[i] {
			s.queue, s.queued[i] = append(s.queue, i), true
		}
	}
	slices.SortStableFunc(s.queue[from:], func(a, b int) int { return cmp.Compare(s.needed[a], s.needed[b]) })
}

// spend takes from the queue what fits. It stops at a unit that does not, to
// save up for it.
func (s *Scheduler) spend(p *Problem) []int {
	left, chosen := max(p.Allowance, 0), s.queue[:0]
	for _, i := range s.queue {
		size := max(p.Units[i].Size, 0)
		if size > left {
			break
		}
		left, chosen = left-size, append(chosen, i)
	}
	s.budget.close(p.Now, left, len(chosen) < len(s.queue))
	return chosen
}
