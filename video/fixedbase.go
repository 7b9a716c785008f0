package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// A baseOutlook is a base layer's plan as an optimizer sees it.
type baseOutlook struct {
	problem *optimize.Problem
	plan    *optimize.Plan
	// overBudget says that it missed a limit or its quality.
	overBudget bool
}

func (o *optimizer) outlook() baseOutlook {
	return baseOutlook{&o.problem, &o.plan, o.plan.OverBudget || o.request.Goal.Enough > 0 && !o.plan.Suffices}
}

// fixedOutlook poses a plan that was made with no optimizer as a problem with no choices.
func fixedOutlook(p *Plan, r *Request) baseOutlook {
	problem, plan, longest := &optimize.Problem{Free: r.Free, Together: r.Classes[0].Correlation}, &optimize.Plan{}, sim.Size(0)
	spend := func(load optimize.Load) {
		plan.Time, plan.Cost, plan.Energy = plan.Time+load.Time, plan.Cost+load.Cost, plan.Energy+load.Energy
	}
	for i, b := range p.Bundles {
		size, t := p.Size(&p.Bundles[i]), r.transport(b.Way)
		problem.Stages = append(problem.Stages, optimize.Stage{
			Candidates: []optimize.Candidate{{Size: size}}, Transports: []optimize.Transport{t},
			Ready: r.Slots[b.End-1].Ready, Due: r.Slots[b.First].Due,
		})
		plan.Choices, longest = append(plan.Choices, optimize.Choice{}), max(longest, min(size, r.MTU-r.Header))
		spend(t.Load(size))
	}
	problem.Parity = optimize.Parity{Packets: p.Codes[0].Parity, Transport: r.transport(p.Codes[0].Way)}
	for range problem.Parity.Packets {
		spend(problem.Parity.Transport.Load(longest))
	}
	over := plan.Time > r.Time || !r.Goal.MinimiseCost && plan.Cost > r.Goal.Cost || r.Goal.LimitsEnergy && plan.Energy > r.Goal.Energy
	return baseOutlook{problem, plan, over}
}
