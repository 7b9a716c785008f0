package optimize

import "github.com/vidsim/vidsim/sim"

// A haste is how many seconds a unit of cost, and a joule, count for.
type haste struct{ perCost, perJoule float64 }

func (h *haste) cost(time sim.Time, cost sim.Cost, energy sim.Energy) sim.Cost {
	return sim.Cost(time.Seconds() + h.perCost*float64(cost) + h.perJoule*float64(energy))
}

// frugalities are tried in turn. Each is what a whole budget counts for, in shares of the problem's time.
var frugalities = [...]float64{0, 0.125, 0.25, 0.5, 1, 2, 8, 1000}

// hurry returns a quick plan that reaches the goal's Enough within its limits, or nil.
func (s *Solver) hurry(p *Problem) *Plan {
	const nothing = 1e-9
	for _, frugality := range frugalities {
		seconds := frugality * p.Time.Seconds()
		if s.haste = (haste{perCost: seconds / max(float64(p.Cost), nothing)}); p.LimitsEnergy {
			s.haste.perJoule = seconds / max(float64(p.Energy), nothing)
		}
		s.posed = *p
		s.posed.Goal, s.posed.haste = Goal{MinimiseCost: true, Distortion: p.Enough}, &s.haste
		plan := s.solve(&s.posed)
		if plan == nil || plan.OverBudget {
			return nil
		}
		if p.keptBy(plan.Outcome) && p.keepsEnergy(plan) {
			plan.Suffices, plan.Multiplier = true, 0
			return plan
		}
	}
	return nil
}
