package video

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// A baseOutlook is a base layer's plan as an optimizer sees it, which tells the layer above what is left.
type baseOutlook struct {
	problem *optimize.Problem
	plan    *optimize.Plan
	// overBudget says that it missed a limit or its quality.
	overBudget bool
	// flexible says that it would spend more if it had more, and slope is what that would buy.
	flexible bool
	slope    float64
}

func (o *optimizer) outlook(_ *Plan, r *Request) baseOutlook {
	plan := &o.shaper.plan
	return baseOutlook{
		problem: &o.shaper.problem, plan: plan, overBudget: plan.OverBudget || r.Goal.enough > 0 && !plan.Suffices,
		flexible: true, slope: o.slope(),
	}
}

// slope returns the distortion that a further unit of cost would have removed from the last frame.
func (o *optimizer) slope() float64 {
	plan, goal := &o.shaper.plan, o.shaper.request.Goal
	if slope := plan.Multiplier + o.shaper.thrift.costPrice - goal.leastWorth; slope > 0 {
		return slope
	}
	if plan.Cost > goal.Cost || goal.LimitsEnergy && plan.Energy > goal.Energy { // so it had the cheapest plan
		return math.Inf(1)
	}
	return 0
}

// outlook poses a plan that was made with no optimizer as a problem with no choices.
func (*fixedQuantizer) outlook(p *Plan, r *Request) baseOutlook {
	problem, plan := &optimize.Problem{Free: r.Free, Together: r.Classes[0].Correlation}, &optimize.Plan{}
	spent, longest := optimize.Load{}, sim.Size(0)
	for i, b := range p.Bundles {
		size, t := p.Size(&p.Bundles[i]), r.transport(b.Way)
		problem.Stages = append(problem.Stages, optimize.Stage{
			Candidates: []optimize.Candidate{{Size: size}}, Transports: []optimize.Transport{t},
			Ready: r.Slots[b.End-1].Ready, Due: r.Slots[b.First].Due,
		})
		plan.Choices, longest = append(plan.Choices, optimize.Choice{}), max(longest, min(size, r.MTU-r.Header))
		spent.Add(t.Load(size))
	}
	problem.Parity = optimize.Parity{Packets: p.Codes[0].Parity, Transport: r.transport(p.Codes[0].Way)}
	for range problem.Parity.Packets {
		spent.Add(problem.Parity.Transport.Load(longest))
	}
	plan.Time, plan.Cost, plan.Energy = spent.Time, spent.Cost, spent.Energy
	return baseOutlook{problem: problem, plan: plan, overBudget: r.Goal.exceededBy(spent, r.Time)}
}
