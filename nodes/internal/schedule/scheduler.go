package schedule

import (
	"cmp"
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

const (
	// backlogShare is the share of the rate up to the window's last opportunity
	// that the window may plan on. The rest is for units yet to be released, and
	// keeps first transmissions early enough to be repeated.
	backlogShare = 0.1
	// drift is the factor by which the standing multiplier moves in a call.
	drift = 1.1
)

const (
	// precision is the ratio to within which a multiplier is sought.
	precision = 1.1
	// multiplierRange is the ratio of the greatest multiplier to the least.
	multiplierRange = 1e18
)

// A Scheduler chooses what to send at each opportunity of one stream. The zero
// value is ready.
//
// A standing multiplier decides which units are worth their bytes. It drifts
// up while their planned transmissions exceed the future rate, and down while
// they leave allowance unused. What they do leave is spent at a lower
// multiplier, found for that call alone.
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
	s.queue, s.queued = s.queue[:0], zeroed(s.queued, len(p.Units))
	s.findNeeded(p.Units)
	allowance := float64(max(p.Allowance, 0))

	s.plan.solve(0)
	if now, _ := s.plan.demand(); now <= allowance {
		s.enqueue()
		s.standing /= drift
	} else {
		s.ration(allowance)
	}
	return s.spend(p, grew)
}

// ration queues units when not all that are of use fit the allowance.
func (s *Scheduler) ration(allowance float64) {
	capacity := allowance + backlogShare*s.budget.income*float64(s.plan.opportunities-1)
	if s.standing == 0 {
		_, s.standing = s.bracket(s.filling, func(_, total float64) bool { return total > capacity })
	}
	s.plan.solve(s.standing)
	s.enqueue()
	now, total := s.plan.demand()
	if now > allowance {
		if total > capacity {
			s.standing *= drift
		}
		return
	}
	s.standing /= drift
	over, within := s.bracket(s.filling, func(now, _ float64) bool { return now > allowance })
	s.filling = within
	for _, multiplier := range [...]float64{within, over} {
		s.plan.solve(multiplier)
		s.enqueue()
	}
}

// bracket returns two close multipliers, of which the lower plans too much and
// the higher does not. It strides out from the guess, then bisects.
func (s *Scheduler) bracket(guess float64, tooMuch func(now, total float64) bool) (over, within float64) {
	within = s.plan.dearest
	over = within / multiplierRange
	try, stride := guess, precision
	for over > 0 && within > over*precision*(1+1e-9) {
		if try <= over || try >= within {
			try, stride = math.Sqrt(over)*math.Sqrt(within), multiplierRange
		}
		s.plan.solve(try)
		if tooMuch(s.plan.demand()) {
			over, try = try, try*stride
		} else {
			within, try = try, try/stride
		}
		stride *= stride
	}
	return over, within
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
	slices.SortStableFunc(s.queue[from:], func(a, b int) int {
		return cmp.Compare(s.needed[a], s.needed[b])
	})
}

// spend takes from the queue what fits. It stops at a unit that does not, to
// save up for it, unless saving has ceased to enlarge the allowance.
func (s *Scheduler) spend(p *Problem, saving bool) []int {
	left, chosen := max(p.Allowance, 0), s.queue[:0]
	for _, i := range s.queue {
		if size := max(p.Units[i].Size, 0); size <= left {
			left -= size
			chosen = append(chosen, i)
		} else if saving {
			break
		}
	}
	s.budget.close(p.Now, left, len(chosen) < len(s.queue))
	return chosen
}
