package optimize

import (
	"slices"

	"github.com/vidsim/vidsim/video/fec"
)

const (
	// mostDescending bounds the block for which the descent is quick enough.
	mostDescending = 48
	mostSweeps     = 3
)

// A descent refines a plan with parity, in which the trellis has had to guess
// how each packet's fellows fare. It changes one packet at a time, by the exact
// chances of equation 5.3, until no change helps (section 5.4.2).
type descent struct {
	problem *Problem
	graph   *graph
	first   int // the first protected layer
	odds    fec.Odds
	// For each protected packet: its chance of missing, and of being lost for
	// good if the packet in hand arrives and if it does not.
	miss, ifArrives, ifMisses []float64
	// parityRadioLoss is the radio's part of each parity packet's chance of missing.
	parityRadioLoss float64
}

// applies reports whether the packets can fare differently, and are one to a stage.
func (d *descent) applies(p *Problem, g *graph, chosen *path) bool {
	d.problem, d.graph = p, g
	d.first = slices.IndexFunc(p.Stages, func(s Stage) bool { return !s.Optional })
	last := &p.Stages[len(p.Stages)-1]
	if p.Parity.Packets == 0 || len(last.Transports) == 1 || p.MinimiseCost || p.Parity.Bursty ||
		len(p.Stages)-d.first+p.Parity.Packets > mostDescending {
		return false
	}
	for k := d.first; k < len(g.layers); k++ {
		if g.layers[k].branches[chosen.branches[k]].packets > 1 {
			return false
		}
	}
	return true
}

func (d *descent) run(chosen *path) {
	chosen.Outcome = d.exact(chosen.branches)
	for sweep, changed := 0, true; changed && sweep < mostSweeps; sweep++ {
		changed = false
		for k := d.first; k < len(d.graph.layers); k++ {
			changed = d.improve(chosen, k) || changed
		}
	}
}

// improve tries each branch of one layer.
func (d *descent) improve(chosen *path, k int) bool {
	d.observe(chosen.branches)
	d.miss[k-d.first] = 0
	d.ifArrives = d.residuals(d.ifArrives[:0])
	d.miss[k-d.first] = 1
	d.ifMisses = d.residuals(d.ifMisses[:0])

	current, best, least := chosen.branches[k], chosen.branches[k], chosen.Outcome
	for i := range d.graph.layers[k].branches {
		if chosen.branches[k] = i; d.graph.layers[k].branches[i].packets == 1 {
			if o := d.walk(chosen.branches, k); d.better(o, least) {
				best, least = i, o
			}
		}
	}
	// The others' chances were held still, so the change has yet to prove itself.
	if chosen.branches[k] = best; best != current {
		if o := d.exact(chosen.branches); d.better(o, chosen.Outcome) {
			chosen.Outcome = o
			return true
		}
	}
	chosen.branches[k] = current
	return false
}

func (d *descent) better(a, b Outcome) bool {
	return a.Time <= d.graph.limit && d.problem.keptBy(a) && d.problem.prefers(a, b)
}

func (d *descent) exact(branches []int) Outcome {
	d.observe(branches)
	d.ifArrives = d.residuals(d.ifArrives[:0])
	d.ifMisses = append(d.ifMisses[:0], d.ifArrives...)
	return d.walk(branches, d.first)
}

// observe finds each packet's chance of missing along a path.
func (d *descent) observe(branches []int) {
	d.miss = d.miss[:0]
	free, longest := d.graph.start.free, Load{}
	for k := range d.graph.layers {
		l := &d.graph.layers[k]
		b := &l.branches[branches[k]]
		if free = l.leaves(free, b); k >= d.first {
			d.miss, longest.longest = append(d.miss, b.miss(l.due-free)), max(longest.longest, b.longest)
		}
	}
	d.parityRadioLoss = d.problem.Parity.Transport.Load(longest.longest).radioLoss
}

// residuals appends each packet's chance of missing and not being rebuilt.
func (d *descent) residuals(losses []float64) []float64 {
	parity := d.problem.Parity.Packets
	for j := range d.miss {
		d.odds.Miss = append(d.odds.Miss[:0], d.miss...)
		miss := d.problem.Stages[d.first+j].ParityMiss
		for range parity {
			d.odds.Miss = append(d.odds.Miss, miss+(1-miss)*d.parityRadioLoss)
		}
		losses = append(losses, d.odds.Failure(parity, j))
	}
	return losses
}

// walk adds up a path. Each packet's loss is linear in the chance that the one in hand misses.
func (d *descent) walk(branches []int, inHand int) Outcome {
	g, free := d.graph, d.graph.start.free
	for k := range inHand + 1 {
		free = g.layers[k].leaves(free, &g.layers[k].branches[branches[k]])
	}
	miss := g.layers[inHand].branches[branches[inHand]].miss(g.layers[inHand].due - free)
	at := g.start
	for k := range g.layers {
		l, j := &g.layers[k], k-d.first
		b := &l.branches[branches[k]]
		if j < 0 {
			l.follow(&at, &at, b)
			continue
		}
		free = l.leaves(at.free, b)
		loss := (d.ifArrives[j] + miss*(d.ifMisses[j]-d.ifArrives[j])) * b.unrepeated(l.due-free)
		l.advance(&at, &at, b, free, loss+(1-loss)*b.damage)
	}
	return at.Outcome
}
