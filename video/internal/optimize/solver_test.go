package optimize

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

// grid divides every time in a random problem, so that a trellis with this
// resolution merges only paths that truly coincide.
const grid = 250 * sim.Microsecond

func randomTransport(r *rand.Rand) Transport {
	curve := NewLossCurve(60 * sim.Millisecond)
	floor, shift, scale := r.Float64()*0.3, r.Float64()*10, 1+r.Float64()*10
	for i := range curve.Values {
		late := math.Exp(-max(0, (sim.Time(i)*curve.Step()).Milliseconds()-shift) / scale)
		curve.Values[i] = floor + (1-floor)*late
	}
	// Ten bytes take one, two or four steps of the grid.
	return Transport{
		Rate: 320 * sim.Kbps / sim.Rate(int(1)<<r.IntN(3)), Price: sim.Price(r.IntN(5)),
		Header: 10, MTU: 70, Loss: curve,
	}
}

// randomProblem keeps to the trellis's one assumption: arriving beats being
// concealed with motion, which beats being frozen.
func randomProblem(r *rand.Rand, stages, candidates, transports int) *Problem {
	p := &Problem{Free: grid * sim.Time(r.IntN(20))}
	p.Time, p.Classes = grid*sim.Time(15+r.IntN(22*stages)), transports
	var ways []Transport
	for class := range transports {
		ways = append(ways, randomTransport(r))
		ways[class].Class = class
	}
	if r.IntN(3) == 0 {
		p.Parity, p.Together = Parity{Packets: 1 + r.IntN(2), Transport: Transport{Rate: 320 * sim.Kbps, Price: ways[0].Price, Header: 10, MTU: 70}, Bursty: true}, r.Float64()
	}
	repeats := r.IntN(2)
	for k := range stages {
		ready := grid * sim.Time(k*r.IntN(4)+4*k)
		stage := Stage{Transports: ways, Ready: ready, Due: ready + 30*sim.Millisecond, Frozen: 200 + r.Float64()*200, Optional: k < repeats}
		stage.Concealed = []float64{stage.Frozen, stage.Frozen}
		if k > repeats {
			stage.Concealed[1] = 100 + r.Float64()*100
		}
		for range candidates {
			size := 1 + r.IntN(10)
			stage.Candidates = append(stage.Candidates, Candidate{
				Size: sim.Size(10 * size), Received: 100 * (0.5 + r.Float64()/2) / float64(size), Motion: r.IntN(2),
			})
		}
		p.Stages = append(p.Stages, stage)
	}
	return p
}

// evaluate applies equations 2.9, 2.15 and 6.3 to a list of choices, sharing
// nothing with the solver but the loss curves.
func evaluate(p *Problem, choices []Choice) Outcome {
	total, lossAbove, motion := Outcome{}, 1.0, 0
	free, longest := p.Free, sim.Size(0)
	for k, choice := range choices {
		stage := p.Stages[k]
		loss, candidate := 1.0, Candidate{}
		if choice.Transport != Unsent {
			t := stage.Transports[choice.Transport]
			candidate = stage.Candidates[choice.Candidate]
			packets := math.Ceil(float64(candidate.Size) / float64(t.MTU-t.Header))
			size := candidate.Size + sim.Size(packets)*t.Header
			free = max(free, stage.Ready) + t.Rate.TimeFor(size)
			total.Time += t.Rate.TimeFor(size)
			if !stage.Optional {
				longest = max(longest, min(size, t.MTU))
			}
			total.Cost += t.Price.Of(size)
			loss = 1 - math.Pow(1-t.Loss.At(stage.Due-free), packets)
		}
		total.Distortion += (1-loss)*candidate.Received + loss*(1-lossAbove)*stage.Concealed[motion] + loss*lossAbove*stage.Frozen
		lossAbove, motion = loss+p.Together*(1-loss), candidate.Motion
	}
	if size := longest * sim.Size(p.Parity.Packets); size > 0 {
		total.Time, total.Cost = total.Time+p.Parity.Transport.Rate.TimeFor(size), total.Cost+p.Parity.Transport.Price.Of(size)
	}
	return total
}

// everyPlan visits the outcome of each plan that finishes in time.
func everyPlan(p *Problem, only int, visit func(Outcome)) {
	var choose func(choices []Choice)
	choose = func(choices []Choice) {
		k := len(choices)
		if k == len(p.Stages) {
			if o := evaluate(p, choices); o.Time <= p.Time {
				visit(o)
			}
			return
		}
		if p.Stages[k].Optional {
			choose(append(choices, Choice{Candidate: Unsent, Transport: Unsent}))
		}
		for c := range p.Stages[k].Candidates {
			for t := range p.Classes {
				if only == anyClass || only == t {
					choose(append(choices, Choice{Candidate: c, Transport: t}))
				}
			}
		}
	}
	choose(make([]Choice, 0, len(p.Stages)))
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*(1+math.Abs(b)) }

func TestTrellisFindsTheLagrangianMinimum(t *testing.T) {
	r, solved := rand.New(rand.NewPCG(1, 1)), 0
	for trial := range 400 {
		p := randomProblem(r, 2+r.IntN(3), 3, 1+r.IntN(3))
		if trial%2 == 0 { // enough branches to be sifted
			p = randomProblem(r, 3, 6, 4)
		}
		multiplier := r.ExpFloat64() * 20 * float64(r.IntN(3))
		want := math.Inf(1)
		everyPlan(p, anyClass, func(o Outcome) { want = min(want, o.Distortion+multiplier*float64(o.Cost)) })

		var g graph
		if inTime := g.build(p, anyClass) && g.allow(p.Time); inTime == math.IsInf(want, 1) {
			t.Fatalf("trial %d: in time = %v, but brute force found %v", trial, inTime, want)
		} else if !inTime {
			continue
		}
		var best path
		(&trellis{resolution: grid, exhaustive: true}).minimiseLagrangian(&g, multiplier, &best)
		if got := best.Distortion + multiplier*float64(best.Cost); !near(got, want) {
			t.Fatalf("trial %d: the trellis found %v, brute force %v", trial, got, want)
		}
		solved++
	}
	if solved < 200 {
		t.Fatalf("only %d problems had a plan", solved)
	}
}

// randomGoal sets a limit that is usually, but not always, within reach.
func randomGoal(r *rand.Rand, p *Problem) {
	p.Goal = Goal{MinimiseCost: r.IntN(2) == 0, Cost: 1, Distortion: 1}
	seen := 0
	everyPlan(p, anyClass, func(o Outcome) {
		if seen++; r.IntN(seen) == 0 {
			p.Cost, p.Distortion = o.Cost*0.8, o.Distortion*0.8
		}
	})
}

func objective(g Goal, o Outcome) float64 {
	if g.MinimiseCost {
		return float64(o.Cost)
	}
	return o.Distortion
}

// optimum returns the best objective within the limits, or infinity.
func optimum(p *Problem, only int) float64 {
	best := math.Inf(1)
	everyPlan(p, only, func(o Outcome) {
		if p.keptBy(o) {
			best = min(best, objective(p.Goal, o))
		}
	})
	return best
}

func TestPlansKeepTheirBudgetsAndMatchAnySingleClass(t *testing.T) {
	r, solver := rand.New(rand.NewPCG(2, 2)), Solver{Resolution: grid}
	feasible, optimal := 0, 0
	for trial := range 600 {
		p := randomProblem(r, 2+r.IntN(3), 3, 1+r.IntN(3))
		randomGoal(r, p)
		plan := solver.Solve(p)
		got := evaluate(p, plan.Choices)
		if !near(plan.Distortion, got.Distortion) || !near(float64(plan.Cost), float64(got.Cost)) || plan.Time != got.Time {
			t.Fatalf("trial %d: the plan claims %+v, but comes to %+v", trial, plan.Outcome, got)
		}
		if again := solver.Evaluate(p, plan.Choices); !near(again.Distortion, got.Distortion) || again.Time != got.Time {
			t.Fatalf("trial %d: Evaluate gives %+v, not %+v", trial, again, got)
		}
		best := optimum(p, anyClass)
		if plan.OverBudget != math.IsInf(best, 1) {
			t.Fatalf("trial %d: over budget = %v, but the optimum is %v", trial, plan.OverBudget, best)
		}
		if plan.OverBudget {
			continue
		}
		if got.Time > p.Time || !p.keptBy(got) {
			t.Fatalf("trial %d: %+v breaks %+v or takes over %v", trial, got, p.Goal, p.Time)
		}
		for only := range p.Classes {
			if single := optimum(p, only); objective(p.Goal, got) > single+1e-7 {
				t.Fatalf("trial %d: %v is worse than %v in class %d alone", trial, objective(p.Goal, got), single, only)
			}
		}
		if feasible++; near(objective(p.Goal, got), best) {
			optimal++
		}
	}
	t.Logf("%d of %d feasible problems solved to the true optimum", optimal, feasible)
	if feasible < 300 || optimal < feasible*85/100 {
		t.Fatalf("%d of %d feasible problems solved to the true optimum", optimal, feasible)
	}
}

func TestPlansKeepTheirBudgetsAtTheUsualResolution(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	var solver Solver
	for trial := range 200 {
		p := randomProblem(r, 9, 9, 4)
		p.Cost = sim.Cost(r.Float64() * 10)
		plan := solver.Solve(p)
		if got := evaluate(p, plan.Choices); !plan.OverBudget && (got.Time > p.Time || !p.keptBy(got)) {
			t.Fatalf("trial %d: %+v breaks %+v or takes over %v", trial, got, p.Goal, p.Time)
		}
	}
}

func TestTheUsualSearchComesCloseToTheOptimum(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	var solver Solver
	solved, excess, worse := 0, 0.0, 0
	for range 500 {
		p := randomProblem(r, 4, 3, 1+r.IntN(3))
		randomGoal(r, p)
		if p.MinimiseCost = false; math.IsInf(optimum(p, anyClass), 1) {
			continue
		}
		got := solver.Solve(p).Distortion
		solved, excess = solved+1, excess+got/optimum(p, anyClass)-1
		for class := range p.Classes {
			if got > optimum(p, class)*(1+1e-9) {
				worse++
			}
		}
	}
	t.Logf("%d problems: %.3f%% above the optimum on average, and %d above some single class", solved, 100*excess/float64(solved), worse)
	if solved < 200 || excess/float64(solved) > 0.005 || worse > solved/100 {
		t.Fail()
	}
}

func TestWithNoFeasiblePlanTheCheapestIsSent(t *testing.T) {
	perfect := NewLossCurve(sim.Second)
	for name, limits := range map[string]Problem{
		"no time":  {Time: sim.Microsecond, Goal: Goal{Cost: 1000}},
		"no money": {Time: sim.Second, Goal: Goal{Cost: 0.001}},
	} {
		p := limits
		p.Classes = 2
		p.Stages = []Stage{{
			Transports: []Transport{
				{Rate: sim.Mbps, Price: 2, MTU: 1500, Loss: perfect},
				{Class: 1, Rate: sim.Mbps, Price: 1, MTU: 1500, Loss: perfect},
			},
			Candidates: []Candidate{{Size: 500, Received: 1}, {Size: 50, Received: 9}},
			Concealed:  []float64{20}, Frozen: 20, Due: sim.Second,
		}}
		plan := new(Solver).Solve(&p)
		if want := (Choice{Candidate: 1, Transport: 1}); !plan.OverBudget || plan.Choices[0] != want {
			t.Errorf("%s: got %+v, want %+v and over budget", name, plan, want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	p := randomProblem(rand.New(rand.NewPCG(4, 4)), 9, 9, 4)
	p.Cost = 4
	var solver Solver
	b.ReportAllocs()
	for b.Loop() {
		solver.Solve(p)
	}
}
