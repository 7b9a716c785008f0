package optimize

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// power is a radio that loses less the more energy it spends on each byte.
type power float64

func (p power) Outlook(size, _ sim.Size, _ int) RadioOutlook {
	return RadioOutlook{Energy: sim.Energy(float64(p) * float64(size)), Loss: -math.Expm1(-float64(size) / 200 / float64(p*p))}
}

func radioProblem(r *rand.Rand, stages int) *Problem {
	p := randomProblem(r, stages, 3, 2)
	p.Parity, p.Time, p.Together = Parity{}, p.Time*2, 0
	var ways []Transport
	for _, class := range p.Stages[0].Transports {
		for _, level := range []power{0.7, 2} {
			class.Radio, class.MTU = level, 1000
			ways = append(ways, class)
		}
	}
	for k := range p.Stages {
		p.Stages[k].Transports, p.Stages[k].Optional = ways, false
	}
	return p
}

func spent(p *Problem, choices []Choice) (cost sim.Cost, energy sim.Energy) {
	for k, c := range choices {
		t := p.Stages[k].Transports[c.Transport]
		size := p.Stages[k].Candidates[c.Candidate].Size + t.Header
		cost, energy = cost+t.Price.Of(size), energy+sim.Energy(float64(t.Radio.(power))*float64(size))
	}
	return cost, energy
}

func TestPlansKeepTimeEnergyAndCost(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	var solver Solver
	kept, used := 0, 0.0
	for trial := range 300 {
		p := radioProblem(r, 6)
		p.Cost = sim.Cost(math.Inf(1))
		cost, energy := spent(p, solver.Solve(p).Choices)
		if p.LimitsEnergy, p.Energy = true, energy*sim.Energy(0.4+r.Float64()/2); trial%2 == 0 {
			p.Cost = cost * 0.9
		}
		plan := solver.Solve(p)
		cost, energy = spent(p, plan.Choices)
		if !near(float64(cost), float64(plan.Cost)) || !near(float64(energy), float64(plan.Energy)) {
			t.Fatalf("trial %d: %+v spends %v and %v", trial, plan, cost, energy)
		}
		if plan.OverBudget {
			continue
		}
		if plan.Time > p.Time || cost > p.Cost*rounding || energy > p.Energy*rounding {
			t.Fatalf("trial %d: %+v breaks %+v", trial, plan, p.Goal)
		}
		kept, used = kept+1, used+float64(energy/p.Energy)
	}
	if kept < 200 || used/float64(kept) < 0.9 {
		t.Errorf("%d plans kept their limits, and used %.2f of the energy", kept, used/float64(kept))
	}
}

// bySubsets is a plan's distortion by equation 5.3 as printed: a sum over the sets of packets that may be lost.
func bySubsets(p *Problem, choices []Choice) (distortion float64) {
	var miss []float64
	free, longest := p.Free, sim.Size(0)
	for k, c := range choices {
		t, size := p.Stages[k].Transports[c.Transport], p.Stages[k].Candidates[c.Candidate].Size
		free, longest = max(free, p.Stages[k].Ready)+t.Rate.TimeFor(size+t.Header), max(longest, size)
		miss = append(miss, 1-(1-t.Loss.At(p.Stages[k].Due-free))*(1-t.Radio.Outlook(size+t.Header, size, 0).Loss))
	}
	for range p.Parity.Packets {
		miss = append(miss, 1-0.9*(1-p.Parity.Transport.Radio.Outlook(longest+10, longest, 0).Loss))
	}
	lossAbove, motion := 1.0, 0
	for k, c := range choices {
		loss := 0.0
		for lost := range uint(1) << len(miss) {
			chance := float64(lost >> k & 1)
			for i, m := range miss {
				chance *= map[uint]float64{1: m, 0: 1 - m}[lost>>i&1]
			}
			if bits.OnesCount(lost) > p.Parity.Packets {
				loss += chance
			}
		}
		stage, candidate := p.Stages[k], p.Stages[k].Candidates[c.Candidate]
		distortion += (1-loss)*candidate.Received + loss*((1-lossAbove)*stage.Concealed[motion]+lossAbove*stage.Frozen)
		lossAbove, motion = loss, candidate.Motion
	}
	return distortion
}

func TestTheDescentImprovesOnTheTrellisByTheExactChances(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	var solver Solver
	improved := 0
	for trial := range 100 {
		p := radioProblem(r, 4)
		p.Cost, p.Parity = sim.Cost(math.Inf(1)), Parity{Packets: 1 + r.IntN(2), Transport: p.Stages[0].Transports[1], Bursty: true}
		for k := range p.Stages {
			p.Stages[k].ParityMiss = 0.1
		}
		before := bySubsets(p, solver.Solve(p).Choices)
		p.Parity.Bursty = false
		plan := solver.Solve(p)
		if after := bySubsets(p, plan.Choices); !near(plan.Distortion, after) || after > before+1e-9 || !plan.OverBudget && plan.Time > p.Time {
			t.Fatalf("trial %d: from %v to %v, though the plan claims %+v", trial, before, after, plan)
		} else if after < before-1e-9 {
			improved++
		}
	}
	if improved < 30 {
		t.Errorf("only %d plans were improved", improved)
	}
}
