package optimize

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func quickestMeeting(goal Goal, all []Outcome) sim.Time {
	quickest := sim.Never
	for _, o := range all {
		if o.Distortion <= goal.Enough && o.Cost <= goal.Cost {
			quickest = min(quickest, o.Time)
		}
	}
	return quickest
}

func TestEnoughIsReachedInNearlyTheLeastTime(t *testing.T) {
	// With a limit on cost too, the quickest plan may lie under the hull of every frugality.
	for limited, allowed := range map[bool]float64{false: 1.03, true: 1.05} {
		var taken, least sim.Time
		reachable, reached := 0, 0
		for seed := range uint64(150) {
			r := rand.New(rand.NewPCG(seed, 72))
			p := randomProblem(r, 4, 3, 2)
			var all []Outcome
			if everyPlan(p, anyClass, func(o Outcome) { all = append(all, o) }); len(all) == 0 {
				continue
			}
			if p.Goal = (Goal{Enough: all[r.IntN(len(all))].Distortion, Cost: sim.Cost(math.Inf(1))}); limited {
				p.Cost = all[r.IntN(len(all))].Cost
			}
			quickest := quickestMeeting(p.Goal, all)
			plan := (&Solver{Resolution: grid}).Solve(p)
			if quickest != sim.Never {
				reachable++
			}
			if o := evaluate(p, plan.Choices); plan.Suffices {
				if o.Distortion > p.Enough*rounding || o.Cost > p.Cost*rounding || !near(float64(o.Cost), float64(plan.Cost)) {
					t.Fatalf("seed %d: %+v is said to meet %+v at a cost of %v", seed, o, p.Goal, plan.Cost)
				}
				reached, taken, least = reached+1, taken+o.Time, least+quickest
			}
		}
		if reached < reachable*95/100 || reached < 50 || taken > least.Scale(allowed) {
			t.Errorf("limited cost %v: %d of %d goals were reached, in %v where %v would do", limited, reached, reachable, taken, least)
		}
	}
}
