package schedule

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"pgregory.net/rapid"
)

// randomProblem mixes chains, forks and units with several ways to an ancestor.
func randomProblem(random *rand.Rand, units, opportunities int) *Problem {
	p := &Problem{Interval: period, Channels: []Channel{randomChannel(random), randomChannel(random)}}
	for i := range units {
		u := Unit{
			Size: 100 + sim.Size(random.IntN(900)), Gain: 1 + 99*randomChance(random), Beyond: 20 * randomChance(random),
			Due: period * sim.Time(1+random.IntN(opportunities)), Channel: random.IntN(2), Miss: 1, Reach: 1,
		}
		if random.IntN(3) == 0 {
			u.Miss, u.Sent = randomChance(random), randomPast(random)
		}
		if random.IntN(5) == 0 {
			u.Reach = randomChance(random)
		}
		if i > 0 && random.IntN(2) == 0 {
			u.Parents = []int{i - 1}
		} else {
			for range min(i, random.IntN(4)) {
				u.Parents = append(u.Parents, random.IntN(i))
			}
		}
		p.Units = append(p.Units, u)
	}
	return p
}

// lagrangian applies the definition, counting distortion from that of nothing
// having arrived.
func lagrangian(p *Problem, policies []policy, multiplier float64) (sum float64) {
	for i, u := range p.Units {
		needed, usable := make([]bool, i+1), u.Reach
		needed[i] = true
		for a := i; a >= 0; a-- {
			if !needed[a] {
				continue
			}
			usable *= 1 - p.Units[a].Miss*policies[a].miss
			for _, parent := range p.Units[a].Parents {
				needed[parent] = true
			}
		}
		sum += multiplier*float64(u.Size)*policies[i].cost - usable*(u.Gain+u.Beyond)
	}
	return sum
}

func TestNoStepRaisesTheLagrangian(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		p, multiplier := randomProblem(random, 1+random.IntN(100), 8), math.Pow(10, -3*random.Float64())
		var pl plan
		pl.load(p)
		pl.start(multiplier)
		before := lagrangian(p, pl.choices, multiplier)
		for sweep := range 3 {
			pl.propagate()
			for c := len(pl.chains) - 1; c >= 0; c-- {
				pl.adjustChain(c)
				after := lagrangian(p, pl.choices, multiplier)
				if after > before+1e-9 || math.IsNaN(after) {
					t.Fatalf("chain %d in sweep %d took it from %g to %g", c, sweep, before, after)
				}
				before = after
			}
		}
	})
}

func TestNoUnitCanImproveASolvedPlan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := drawRandom(t)
		p, multiplier := randomProblem(random, 1+random.IntN(20), 6), math.Pow(10, -3*random.Float64())
		var pl plan
		pl.load(p)
		pl.solve(multiplier)
		solved := lagrangian(p, pl.choices, multiplier)
		for i, chosen := range pl.choices {
			for _, other := range allPolicies(p.Channels[p.Units[i].Channel], &p.Units[i]) {
				if p.Units[i].Miss*(chosen.miss-other.miss) <= leastBenefit*(other.cost-chosen.cost) && other.miss < chosen.miss {
					continue // The floor on benefit forbids it.
				}
				pl.choices[i] = other
				if got := lagrangian(p, pl.choices, multiplier); got < solved-1e-9 && !settled(&p.Units[i]) {
					t.Fatalf("unit %d lowers it from %g to %g by %+v", i, solved, got, other)
				}
			}
			pl.choices[i] = chosen
		}
	})
}

// leastLagrangian tries every policy for each unit after those already chosen.
func leastLagrangian(p *Problem, options [][]policy, chosen []policy, multiplier float64) float64 {
	if len(chosen) == len(options) {
		return lagrangian(p, chosen, multiplier)
	}
	least := math.Inf(1)
	for _, next := range options[len(chosen)] {
		least = min(least, leastLagrangian(p, options, append(chosen, next), multiplier))
	}
	return least
}

func TestAdjustmentComesNearTheOptimum(t *testing.T) {
	const problems = 500
	random := rand.New(rand.NewPCG(1, 1))
	exact, reached, possible, worst := 0, 0.0, 0.0, 0.0
	for range problems {
		p, multiplier := randomProblem(random, 5, 3), math.Pow(10, -0.5-2*random.Float64())
		var pl plan
		pl.load(p)
		pl.solve(multiplier)
		var options [][]policy
		gains := 0.0
		for _, u := range p.Units {
			options, gains = append(options, allPolicies(p.Channels[u.Channel], &u)), gains+u.Gain+u.Beyond
		}
		got, least := lagrangian(p, pl.choices, multiplier), leastLagrangian(p, options, make([]policy, 0, 5), multiplier)
		if got < least+1e-9 {
			exact++
		}
		reached, possible, worst = reached+got, possible+least, max(worst, (got-least)/gains)
	}
	t.Logf("optimal in %d of %d; %.2f%% of the possible fall; worst gap %.1f%% of the gains", exact, problems, 100*reached/possible, 100*worst)
	if exact < problems*9/10 || reached/possible < 0.99 {
		t.Error("want the optimum nine times in ten, and 99% of the fall")
	}
}

func TestFrameIsWorthAllItsPacketsOrNone(t *testing.T) {
	p := &Problem{Interval: period, Channels: []Channel{cleanPath.channel()}}
	for i := range 10 {
		p.Units = append(p.Units, Unit{Size: 100, Due: sim.Second, Parents: []int{i - 1}, Miss: 1, Reach: 1})
	}
	p.Units[9].Gain = 1000
	var pl plan
	pl.load(p)
	for _, multiplier := range []float64{0.99, 1.01} {
		pl.solve(multiplier)
		for i, c := range pl.choices {
			if c.sendsNow() != (multiplier < 1) {
				t.Errorf("at multiplier %g, packet %d has policy %+v", multiplier, i, c)
			}
		}
	}
}
