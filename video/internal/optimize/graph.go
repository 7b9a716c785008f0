package optimize

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A graph is every way through a problem's stages.
type graph struct {
	layers []layer
	start  state
	// quickest is the time of the path that takes each layer's first branch.
	quickest, limit sim.Time
	leastParity     Outcome
}

// anyClass lifts the restriction of a graph to one class, and to the first radio option.
const anyClass = -1

// build reports whether the stages can be sent at all, given the time.
func (g *graph) build(p *Problem, class int) bool {
	g.layers = slices.Grow(g.layers[:0], len(p.Stages))[:len(p.Stages)]
	g.quickest, g.leastParity = 0, Outcome{}
	for k := range g.layers {
		l := &g.layers[k]
		if l.build(p, k, class); len(l.branches) == 0 {
			return false
		}
		g.quickest += l.branches[0].charged
		if l.branches[0].parity.Time > g.leastParity.Time {
			g.leastParity = l.branches[0].parity
		}
	}
	// With this parity paid for at the start, any path can end by first branches.
	g.start = startOf(p, &g.leastParity)
	g.quickest += g.start.Time
	return true
}

func startOf(p *Problem, parity *Outcome) state {
	overhead := p.worth(p.Overhead)
	return state{
		Outcome: Outcome{overhead.Distortion + parity.Distortion, overhead.Cost + parity.Cost, overhead.Time + parity.Time},
		free:    p.Free, ifLost: p.Stages[0].Frozen, parity: parity,
	}
}

// allow sets the time that a path may take, and reports whether any can keep to it.
func (g *graph) allow(limit sim.Time) bool {
	g.limit = limit
	latest, spare, taken := g.start.free, limit-g.quickest, g.start.Time
	for k := range g.layers {
		l := &g.layers[k]
		latest, taken = max(latest, l.ready)+l.branches[0].charged, taken+l.branches[0].charged
		l.allowed = taken + spare
		l.boundLoss(latest + spare)
	}
	for k := len(g.layers) - 2; k >= 0; k-- {
		g.layers[k].urgent = g.layers[k].urgent || g.layers[k+1].urgent
	}
	return spare >= 0
}

// timeWorth guesses the distortion that a nanosecond buys, taking distortion
// to fall in proportion as time rises.
func (g *graph) timeWorth() float64 {
	least := 0.0
	for k := range g.layers {
		branches := g.layers[k].branches
		least += branches[len(branches)-1].received
	}
	return least / float64(max(1, g.limit))
}

// A path is a branch of each layer, by index.
type path struct {
	branches []int
	Outcome
}

func (p *path) copyFrom(other *path) {
	p.branches = append(p.branches[:0], other.branches...)
	p.Outcome = other.Outcome
}

// walk follows branches from layer k to the end.
func (g *graph) walk(at state, k int, branches []int) Outcome {
	for ; k < len(g.layers); k++ {
		l := &g.layers[k]
		l.follow(&at, &at, &l.branches[branches[k]])
	}
	return at.Outcome
}

// adopt renumbers a path from a graph that has only some of g's branches.
func (g *graph) adopt(p *path, from *graph) {
	for k, index := range p.branches {
		choice := from.layers[k].branches[index].Choice
		p.branches[k] = slices.IndexFunc(g.layers[k].branches, func(b branch) bool { return b.Choice == choice })
	}
	p.Outcome = g.walk(g.start, 0, p.branches)
}

func (g *graph) describe(p *path, plan *Plan) {
	plan.Choices, plan.Outcome = plan.Choices[:0], p.Outcome
	for k, index := range p.branches {
		plan.Choices = append(plan.Choices, g.layers[k].branches[index].Choice)
	}
}

// Evaluate returns what given choices add up to.
func (s *Solver) Evaluate(p *Problem, choices []Choice) Outcome {
	g := &s.single
	g.layers = slices.Grow(g.layers[:0], len(p.Stages))[:len(p.Stages)]
	g.leastParity = Outcome{}
	at := startOf(p, &g.leastParity)
	for k, choice := range choices {
		l := &g.layers[k]
		l.build(p, k, p.Classes) // no class, and so no branches
		l.branches = append(l.branches[:0], newBranch(p, k, choice))
		l.follow(&at, &at, &l.branches[0])
	}
	return at.Outcome
}
