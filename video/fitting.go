package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// mostDrafts bounds how often a frame is planned before its slices are taken as they are.
const mostDrafts = 5

// expectSlices shapes the problem as the frame's slices are expected to be.
func (o *optimizer) expectSlices(intra bool) {
	if o.forecast = &o.forecasts[0]; intra {
		o.forecast = &o.forecasts[1]
	}
	if o.best.bundles = o.forecast.bundles(o.layout.GOBs); o.interlaced {
		o.best.bundles = 1
	}
	o.packings, o.surplus = append(o.packings[:0], o.best.bundles), optimize.Load{}
	if o.fixesPackets() {
		o.best.parity = max(0, o.parity.Packets-o.forecast.packets())
	}
}

func (p *poser) fixesPackets() bool { return p.parity.Scheme == ParityPackets && p.parity.Packets > 0 }

// fitSlices drafts the recorded plan's slices. While they break a limit, it sets
// aside what they take beyond the plan, and plans again. It reports whether a plan remains.
func (o *optimizer) fitSlices(d *decision) bool {
	for drafts := 1; ; drafts++ {
		o.slicer.draft(d)
		load, p := o.draftLoad(d), &o.problem
		late, dear := load.Time > p.Time, !p.MinimiseCost && load.Cost > p.Cost
		draining := p.LimitsEnergy && load.Energy > p.Energy
		if over := late || dear || draining; !over || o.plan.OverBudget || drafts == mostDrafts {
			d.overBudget = over || p.MinimiseCost && o.plan.OverBudget
			o.forecast.learn(o.plannedSize(), o.slicer.slices)
			return true
		}
		o.surplus.Time += max(0, load.Time-o.plan.Time)
		o.surplus.Cost += max(0, load.Cost-o.plan.Cost)
		o.surplus.Energy += max(0, load.Energy-o.plan.Energy)
		if !o.keep(o.parity.Choice == Blind) || !o.agreeOnRepeats(d, false) {
			return false
		}
		o.record(d)
	}
}

// draftLoad returns what the drafted slices really take, with their parity and the plan's repeats.
func (o *optimizer) draftLoad(d *decision) optimize.Load {
	p, repeats := &o.problem, len(o.request.Repeats)
	total := optimize.Load{Time: p.Overhead.Time - o.surplus.Time, Cost: p.Overhead.Cost - o.surplus.Cost, Energy: p.Overhead.Energy - o.surplus.Energy}
	send := func(stage int, size sim.Size) {
		transport := p.Stages[stage].Transports[o.plan.Choices[stage].Transport]
		transport.Cutting = nil
		total.Add(transport.Load(size))
	}
	for i, way := range d.repeats {
		if way.Sent() {
			send(i, o.request.Repeats[i].Size)
		}
	}
	units, longest := 0, 0
	for i := range o.slicer.slices {
		for _, part := range o.slicer.slices[i].Parts {
			if len(part) > 0 {
				send(repeats+o.slicer.ways[i], sim.Size(len(part)))
				units, longest = units+1, max(longest, len(part))
			}
		}
	}
	for range d.code(units).Parity {
		total.Add(p.Parity.Transport.Load(min(sim.Size(longest), o.request.MTU-o.request.Header)))
	}
	return total
}

// plannedSize returns the bytes of the plan's GOBs.
func (o *optimizer) plannedSize() (size sim.Size) {
	for i := len(o.request.Repeats); i < len(o.plan.Choices); i++ {
		size += o.problem.Stages[i].Candidates[o.plan.Choices[i].Candidate].Size
	}
	return size
}
