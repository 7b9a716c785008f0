package optimize

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A branch is a candidate sent by a transport, or a packet left unsent.
type branch struct {
	Load
	candidate, transport int
	received             float64
	// concealsNext is the next packet's distortion if this one arrives and it does not.
	concealsNext float64
}

// A layer is a stage with its branches worked out.
type layer struct {
	branches   []branch // quickest first
	ready, due sim.Time
	frozenNext float64
	// latest is the last finish that leaves time for the stages after it.
	latest sim.Time
	// The bounds of the loss probability, over all branches and finishes.
	leastLoss, mostLoss float64
}

// A state is where a path through the layers has got to.
type state struct {
	Outcome
	// ifLost is the next packet's expected distortion if it is lost. With
	// Finish, it is all that the past passes on to the future.
	ifLost float64
}

// follow returns the state after a branch, and the branch's loss probability.
func (l *layer) follow(from *state, b *branch) (state, float64) {
	finish, loss := from.Finish, 1.0
	if b.transport != Unsent {
		finish = max(finish, l.ready) + b.Time
		loss = b.Loss(l.due - finish)
	}
	return state{
		Outcome: Outcome{
			Distortion: from.Distortion + b.received + loss*(from.ifLost-b.received),
			Cost:       from.Cost + b.Cost,
			Finish:     finish,
		},
		ifLost: b.concealsNext + loss*(l.frozenNext-b.concealsNext),
	}, loss
}

// A graph is every way through a problem's stages.
type graph struct {
	layers []layer
	start  state
}

// allTransports lifts the restriction of a graph to one transport.
const allTransports = -1

// build reports whether any path finishes in time.
func (g *graph) build(p *Problem, only int, finishBy sim.Time) bool {
	g.layers = slices.Grow(g.layers[:0], len(p.Stages))[:len(p.Stages)]
	g.start = state{Outcome: Outcome{Finish: p.Free}, ifLost: p.Stages[0].Frozen}
	for k := range g.layers {
		g.layers[k].build(p, k, only)
	}
	latest := finishBy
	for k := len(g.layers) - 1; k >= 0; k-- {
		l := &g.layers[k]
		l.latest = latest
		l.boundLoss()
		latest -= l.branches[0].Time
	}
	return g.earliestFinish() <= finishBy
}

func (g *graph) earliestFinish() sim.Time {
	at := g.start
	for k := range g.layers {
		at, _ = g.layers[k].follow(&at, &g.layers[k].branches[0])
	}
	return at.Finish
}

func (l *layer) build(p *Problem, k, only int) {
	stage := &p.Stages[k]
	var next *Stage
	*l = layer{branches: l.branches[:0], ready: stage.Ready, due: stage.Due}
	if k+1 < len(p.Stages) {
		next = &p.Stages[k+1]
		l.frozenNext = next.Frozen
	}
	if stage.Optional {
		l.branches = append(l.branches, branch{candidate: Unsent, transport: Unsent})
	}
	for c, candidate := range stage.Candidates {
		if outclassed(stage.Candidates, c) {
			continue
		}
		b := branch{candidate: c, received: candidate.Received}
		if next != nil {
			b.concealsNext = next.Concealed[candidate.Motion]
		}
		for t := range p.Transports {
			if only == allTransports || only == t {
				b.transport, b.Load = t, p.Transports[t].Load(candidate.Size)
				l.branches = append(l.branches, b)
			}
		}
	}
	slices.SortStableFunc(l.branches, func(a, b branch) int { return cmp.Compare(a.Time, b.Time) })
}

// outclassed reports whether another candidate is as small and as good as candidate c.
func outclassed(candidates []Candidate, c int) bool {
	this := candidates[c]
	for i, other := range candidates {
		if other.Motion == this.Motion && other.Size <= this.Size && other.Received <= this.Received && (other != this || i < c) {
			return true
		}
	}
	return false
}

func (l *layer) boundLoss() {
	l.leastLoss, l.mostLoss = 1, 0
	for i := range l.branches {
		least, most := 1.0, 1.0
		if b := &l.branches[i]; b.transport != Unsent {
			least, most = b.Loss(l.due-l.ready), b.Loss(l.due-l.latest)
		}
		l.leastLoss, l.mostLoss = min(l.leastLoss, least), max(l.mostLoss, most)
	}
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
		at, _ = l.follow(&at, &l.branches[branches[k]])
	}
	return at.Outcome
}

// adopt renumbers a path from a graph that has only some of g's branches.
func (g *graph) adopt(p *path, from *graph) {
	for k, index := range p.branches {
		p.branches[k] = slices.Index(g.layers[k].branches, from.layers[k].branches[index])
	}
}

func (g *graph) describe(p *path, plan *Plan) {
	plan.Choices = plan.Choices[:0]
	at := g.start
	for k, index := range p.branches {
		b := &g.layers[k].branches[index]
		choice := Choice{Candidate: b.candidate, Transport: b.transport}
		at, choice.Loss = g.layers[k].follow(&at, b)
		plan.Choices = append(plan.Choices, choice)
	}
	plan.Outcome = at.Outcome
}
