package optimize

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

const (
	// The search for energy's multiplier ends when a plan spends this share of
	// the limit, or the multiplier is known within this ratio, or after so many steps.
	spentEnough, closeEnough = 0.97, 1.1
	energySteps              = 14
)

// Solve returns a plan that holds until the next call, or nil if some stage is
// barred from every class. The problem needs at least one stage.
//
// The trellis keeps to the time. A multiplier keeps to the cost or, where that
// is no limit, to the energy; with both, there is one for each (section 5.4.1).
func (s *Solver) Solve(p *Problem) *Plan {
	if p.Enough > 0 {
		if plan := s.hurry(p); plan != nil {
			return plan
		}
	}
	s.posed = *p
	posed := &s.posed
	if p.LimitsEnergy && !p.MinimiseCost && math.IsInf(float64(p.Cost), 1) {
		posed.energyIsCost, posed.Cost = true, sim.Cost(p.Energy)
	}
	plan := s.solve(posed)
	if plan == nil || posed.energyIsCost || p.keepsEnergy(plan) {
		return plan
	}
	return s.priceEnergy(posed, plan)
}

func (g Goal) keepsEnergy(plan *Plan) bool {
	return !g.LimitsEnergy || plan.Energy <= g.Energy*rounding
}

// priceEnergy finds the least multiplier that keeps to the energy, given a plan
// that does not. It starts from the last frame's.
func (s *Solver) priceEnergy(p *Problem, spendthrift *Plan) *Plan {
	low, high := 0.0, math.Inf(1)
	if p.energyWorth = s.energyWorth; p.energyWorth == 0 {
		p.energyWorth = (1 + math.Abs(spendthrift.Distortion)) / float64(spendthrift.Energy)
	}
	for step := 1; step <= energySteps; step++ {
		plan := s.solve(p)
		if p.keepsEnergy(plan) {
			high = p.energyWorth
			s.frugal.CopyFrom(plan)
			if plan.Energy >= p.Energy*spentEnough {
				break
			}
		} else {
			low = p.energyWorth
		}
		switch stride := math.Pow(1.5, float64(step)); {
		case high < low*closeEnough:
			step = energySteps
		case math.IsInf(high, 1):
			p.energyWorth = low * stride
		case low == 0:
			p.energyWorth = high / stride
		default:
			p.energyWorth = math.Sqrt(low * high)
		}
	}
	if math.IsInf(high, 1) {
		s.energyWorth, s.plan.OverBudget = 0, true
		return &s.plan
	}
	s.energyWorth = high
	return &s.frugal
}

// CopyFrom makes p equal to another plan.
func (p *Plan) CopyFrom(other *Plan) {
	choices := p.Choices[:0]
	choices = append(choices, other.Choices...)
	*p = *other
	p.Choices = choices
}

// spending adds up a path's true cost and energy.
func (g *graph) spending(p *Problem, branches []int) (sim.Cost, sim.Energy) {
	cost, energy, longest := p.Overhead.Cost, p.Overhead.Energy, sim.Size(0)
	for k, index := range branches {
		b := &g.layers[k].branches[index]
		if cost, energy = cost+b.Cost, energy+b.Energy; !p.Stages[k].Optional {
			longest = max(longest, b.longest)
		}
	}
	parity := p.Parity.load(longest)
	return cost + parity.Cost, energy + parity.Energy
}
