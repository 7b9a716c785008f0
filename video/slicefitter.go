package video

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// mostDrafts bounds how often a frame is planned before its slices are taken as they are.
const mostDrafts = 5

// A sliceFitter is the decider of an optimizer whose GOBs will be cut into slices. It has
// the optimizer plan by a forecast of those, and then again if the real ones take too much.
type sliceFitter struct {
	*optimizer
	slicer *sliceWriter
	// forecasts are for P and for I pictures.
	forecasts [2]sliceForecast
	// interlaced says that all of a frame has one strength, however it is sliced.
	interlaced bool
}

func newSliceFitter(s setup, o *optimizer, slicer *sliceWriter) *sliceFitter {
	f := newSliceForecast(slicer.Slicing, s.layout.GOBs)
	return &sliceFitter{optimizer: o, slicer: slicer, forecasts: [2]sliceForecast{f, f}, interlaced: s.Packing == WholeFrame}
}

func (f *sliceFitter) decide(d *decision, r *Request) error {
	f.expect(d)
	if err := f.optimizer.decide(d, r); err != nil {
		return err
	}
	return f.fit(d)
}

// expect shapes the problem as the frame's slices are expected to be.
func (f *sliceFitter) expect(d *decision) {
	s := f.shaper
	if s.forecast = &f.forecasts[0]; d.intra {
		s.forecast = &f.forecasts[1]
	}
	if s.best.bundles = s.forecast.bundles(d.layout.GOBs); f.interlaced {
		s.best.bundles = 1
	}
	s.packings, s.surplus = append(s.packings[:0], s.best.bundles), optimize.Load{}
	if s.fixesPackets() {
		s.best.parity = max(0, s.parity.Packets-s.forecast.packets())
	}
}

// fit drafts the recorded plan's slices. While they break a limit, it sets
// aside what they take beyond the plan, and plans again.
func (f *sliceFitter) fit(d *decision) error {
	s := f.shaper
	for drafts := 1; ; drafts++ {
		f.slicer.draft(d)
		load, goal := f.draftLoad(d), s.request.Goal
		if over := goal.exceededBy(load, s.problem.Time); !over || s.plan.OverBudget || drafts == mostDrafts {
			d.overBudget = over || goal.MinimiseCost && s.plan.OverBudget
			s.forecast.learn(f.plannedSize(), f.slicer.slices)
			return nil
		}
		s.surplus.Add(optimize.Load{
			Time: max(0, load.Time-s.plan.Time), Cost: max(0, load.Cost-s.plan.Cost), Energy: max(0, load.Energy-s.plan.Energy),
		})
		if !s.keep() {
			return errBarred
		}
		if err := f.conclude(d, false); err != nil {
			return err
		}
	}
}

// draftLoad returns what the drafted slices really take, with their parity and the plan's repeats.
func (f *sliceFitter) draftLoad(d *decision) optimize.Load {
	s := f.shaper
	p, repeats := &s.problem, len(s.request.Repeats)
	total := optimize.Load{Time: p.Overhead.Time - s.surplus.Time, Cost: p.Overhead.Cost - s.surplus.Cost, Energy: p.Overhead.Energy - s.surplus.Energy}
	send := func(stage int, size sim.Size) {
		transport := p.Stages[stage].Transports[s.plan.Choices[stage].Transport]
		transport.Cutting = nil
		total.Add(transport.Load(size))
	}
	for i, way := range d.repeats {
		if way.Sent() {
			send(i, s.request.Repeats[i].Size)
		}
	}
	units, longest := 0, 0
	for i := range f.slicer.slices {
		for _, part := range f.slicer.slices[i].Parts {
			if len(part) > 0 {
				send(repeats+f.slicer.ways[i], sim.Size(len(part)))
				units, longest = units+1, max(longest, len(part))
			}
		}
	}
	for range d.code(units).Parity {
		total.Add(p.Parity.Transport.Load(min(sim.Size(longest), s.request.MTU-s.request.Header)))
	}
	return total
}

// plannedSize returns the bytes of the plan's GOBs.
func (f *sliceFitter) plannedSize() (size sim.Size) {
	s := f.shaper
	for i := len(s.request.Repeats); i < len(s.plan.Choices); i++ {
		size += s.problem.Stages[i].Candidates[s.plan.Choices[i].Candidate].Size
	}
	return size
}
