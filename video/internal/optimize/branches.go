package optimize

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A branch is a candidate sent by a transport, or a packet left unsent.
type branch struct {
	Load
	Choice
	// charged is its time with the reserve.
	charged sim.Time
	// price is its cost or, where that stands for cost, its energy.
	price sim.Cost
	// The bounds of its loss probability, over all departures.
	leastLoss, mostLoss float64
	// Its distortion if it arrives, and what is added whether or not it does.
	received, offset, gamble float64
	// concealsNext is the next packet's distortion if this one arrives and it does not.
	concealsNext float64
	// parity is what the parity takes if this is the longest packet.
	parity Outcome
}

// A layer is a stage with its branches worked out.
type layer struct {
	branches   []branch // quickest first
	ready, due sim.Time
	frozenNext float64
	together   float64
	// allowed is the most time that leaves enough for the stages after it.
	allowed sim.Time
	// The bounds of the loss probability, over all branches and departures.
	leastLoss, mostLoss float64
	// urgent says that the loss of this packet or a later one depends on when it leaves.
	urgent bool
}

// A state is where a path through the layers has got to.
type state struct {
	Outcome
	// free is when the buffer falls free.
	free sim.Time
	// ifLost is the next packet's expected distortion if it is lost.
	ifLost float64
	// parity is the part of Outcome that pays for the parity.
	parity *Outcome
}

// leaves returns when the buffer falls free after a branch.
func (l *layer) leaves(free sim.Time, b *branch) sim.Time {
	if b.Transport == Unsent {
		return free
	}
	return max(free, l.ready) + b.Time
}

// follow sets the state after a branch.
func (l *layer) follow(to, from *state, b *branch) {
	free, loss := l.leaves(from.free, b), b.leastLoss
	if loss != b.mostLoss {
		loss = b.Loss(l.due - free)
	}
	l.advance(to, from, b, free, loss)
}

func (l *layer) advance(to, from *state, b *branch, free sim.Time, loss float64) {
	distortion := from.Distortion + b.offset + b.received + loss*(from.ifLost-b.received+(1-loss)*b.gamble)
	cost, time, parity := from.Cost+b.price, from.Time+b.charged, from.parity
	if b.parity.Time > parity.Time {
		distortion += b.parity.Distortion - parity.Distortion
		cost, time, parity = cost+b.parity.Cost-parity.Cost, time+b.parity.Time-parity.Time, &b.parity
	}
	to.Distortion, to.Cost, to.Time, to.free, to.parity, to.ifLost = distortion, cost, time, free, parity, l.passedOn(b, loss)
}

// passedOn returns the next packet's distortion if it is lost (equation 2.15).
func (l *layer) passedOn(b *branch, loss float64) float64 {
	return b.concealsNext + (loss+l.together*(1-loss))*(l.frozenNext-b.concealsNext)
}

func (l *layer) build(p *Problem, k, class int) {
	stage := &p.Stages[k]
	*l = layer{branches: l.branches[:0], ready: stage.Ready, due: stage.Due, together: p.Together}
	if k+1 < len(p.Stages) {
		l.frozenNext = p.Stages[k+1].Frozen
	}
	if stage.Optional {
		l.branches = append(l.branches, newBranch(p, k, Choice{Candidate: Unsent, Transport: Unsent}))
	}
	for c := range stage.Candidates {
		if outclassed(stage.Candidates, c) {
			continue
		}
		for t := range stage.Transports {
			way := &stage.Transports[t]
			if (class == anyClass || class == way.Class && way.Option == 0) && stage.Candidates[c].Barred>>way.Class&1 == 0 {
				l.branches = append(l.branches, newBranch(p, k, Choice{Candidate: c, Transport: t}))
			}
		}
	}
	slices.SortStableFunc(l.branches, func(a, b branch) int { return cmp.Compare(a.charged, b.charged) })
}

func newBranch(p *Problem, k int, choice Choice) branch {
	if choice.Transport == Unsent {
		return branch{Load: Load{lossShare: 1}, Choice: choice, leastLoss: 1, mostLoss: 1}
	}
	stage := &p.Stages[k]
	candidate, transport := &stage.Candidates[choice.Candidate], &stage.Transports[choice.Transport]
	b := branch{Load: transport.Load(candidate.Size), Choice: choice, received: candidate.Received, gamble: candidate.Gamble, mostLoss: 1}
	b.charged = b.Time + b.Time.Scale(transport.Reserve)
	worth := p.worth(Load{Time: b.charged, Cost: b.Cost, Energy: b.Energy})
	b.offset, b.price = worth.Distortion, worth.Cost
	if k+1 < len(p.Stages) {
		b.concealsNext = p.Stages[k+1].Concealed[candidate.Motion]
	}
	if !stage.Optional {
		b.parity = p.worth(p.Parity.load(b.longest))
	}
	return b
}

func (p *Problem) worth(l Load) Outcome {
	if p.energyIsCost {
		l.Cost = sim.Cost(l.Energy)
	} else if p.haste != nil {
		l.Cost = p.haste.cost(l.Time, l.Cost, l.Energy)
	}
	return Outcome{Distortion: p.TimeWorth*l.Time.Seconds() + p.CostWorth*float64(l.Cost) + p.energyWorth*float64(l.Energy), Cost: l.Cost, Time: l.Time}
}

// outclassed reports whether another candidate is as small and as good as candidate c.
func outclassed(candidates []Candidate, c int) bool {
	this := &candidates[c]
	for i := range candidates {
		other := &candidates[i]
		if other.Motion == this.Motion && other.Size <= this.Size && other.Barred&^this.Barred == 0 &&
			other.Received <= this.Received && other.Received+other.Gamble <= this.Received+this.Gamble && (*other != *this || i < c) {
			return true
		}
	}
	return false
}

// boundLoss finds the range of the loss probability, if no packet leaves after latest.
func (l *layer) boundLoss(latest sim.Time) {
	l.leastLoss, l.mostLoss = 1, 0
	for i := range l.branches {
		b := &l.branches[i]
		least, most := b.Loss(l.due-l.ready), b.Loss(l.due-latest)
		b.leastLoss, b.mostLoss = least, most
		l.leastLoss, l.mostLoss = min(l.leastLoss, least), max(l.mostLoss, most)
		l.urgent = l.urgent || least != most
	}
}
