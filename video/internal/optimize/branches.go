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
	// Its distortion if it arrives, and what is added whether or not it does.
	received, offset float64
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

// follow sets the state after a branch.
func (l *layer) follow(to, from *state, b *branch) {
	free := max(from.free, l.ready) + b.Time
	loss := b.Loss(l.due - free)
	distortion := from.Distortion + b.offset + b.received + loss*(from.ifLost-b.received)
	cost, time, parity := from.Cost+b.Cost, from.Time+b.charged, from.parity
	if b.parity.Time > parity.Time {
		distortion += b.parity.Distortion - parity.Distortion
		cost, time, parity = cost+b.parity.Cost-parity.Cost, time+b.parity.Time-parity.Time, &b.parity
	}
	if b.Transport == Unsent {
		free = from.free
	}
	to.Distortion, to.Cost, to.Time, to.free, to.parity = distortion, cost, time, free, parity
	to.ifLost = b.concealsNext + (loss+l.together*(1-loss))*(l.frozenNext-b.concealsNext)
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
			if in := stage.Transports[t].Class; (class == anyClass || class == in) && stage.Candidates[c].Barred>>in&1 == 0 {
				l.branches = append(l.branches, newBranch(p, k, Choice{Candidate: c, Transport: t}))
			}
		}
	}
	slices.SortStableFunc(l.branches, func(a, b branch) int { return cmp.Compare(a.charged, b.charged) })
}

func newBranch(p *Problem, k int, choice Choice) branch {
	if choice.Transport == Unsent {
		return branch{Load: Load{lossShare: 1}, Choice: choice}
	}
	stage := &p.Stages[k]
	candidate, transport := &stage.Candidates[choice.Candidate], &stage.Transports[choice.Transport]
	b := branch{Load: transport.Load(candidate.Size), Choice: choice, received: candidate.Received}
	b.charged = b.Time + b.Time.Scale(transport.Reserve)
	b.offset = p.worth(b.charged, b.Cost).Distortion - candidate.Discount
	if k+1 < len(p.Stages) {
		b.concealsNext = p.Stages[k+1].Concealed[candidate.Motion]
	}
	if size := b.longest * sim.Size(p.Parity.Packets); size > 0 && !stage.Optional {
		b.parity = p.worth(p.Parity.Rate.TimeFor(size), p.Parity.Price.Of(size))
	}
	return b
}

func (p *Problem) worth(time sim.Time, cost sim.Cost) Outcome {
	return Outcome{Distortion: p.TimeWorth*time.Seconds() + p.CostWorth*float64(cost), Cost: cost, Time: time}
}

// outclassed reports whether another candidate is as small and as good as candidate c.
func outclassed(candidates []Candidate, c int) bool {
	this := &candidates[c]
	for i := range candidates {
		other := &candidates[i]
		if other.Motion == this.Motion && other.Size <= this.Size && other.Barred&^this.Barred == 0 &&
			other.Received-other.Discount <= this.Received-this.Discount && other.Discount >= this.Discount && (*other != *this || i < c) {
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
		l.leastLoss, l.mostLoss = min(l.leastLoss, least), max(l.mostLoss, most)
		l.urgent = l.urgent || least != most
	}
}
