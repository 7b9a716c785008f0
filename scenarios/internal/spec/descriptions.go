package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
)

// description returns the flow that carries the even frames, for 0, or else the odd ones.
func (f *flow) description(c call.Config, parity int) *flow {
	part := *f
	part.Name, part.Application, part.SecondRoute = f.Name+"@"+[]string{"even", "odd"}[parity], c.Description(parity), nil
	part.secondRoute, part.secondBack = nil, nil
	if parity == 0 {
		return &part
	}
	// Its frame times are rounded twice, which must not fit in one frame more.
	part.Start, part.Stop = f.Start+c.FrameRate().Start(1), f.Stop-2*sim.Nanosecond
	if f.SecondRoute != nil {
		part.Route, part.route, part.back = f.SecondRoute, f.secondRoute, f.secondBack
	}
	return &part
}

// withDescriptions returns the whole, and then its parts.
func (f *flow) withDescriptions(c call.Config) []nodes.Flow {
	whole := f.Flow
	whole.Parts, whole.SecondRoute = 2, nil
	return []nodes.Flow{whole, f.description(c, 0).Flow, f.description(c, 1).Flow}
}

func checkDescriptions(f *flow, c call.Config, reportClass links.Class) {
	isProxy := func(hop nodes.Hop) bool { return f.simulation.Topology.IsProxy(hop.To()) }
	switch at := f.child("descriptions"); {
	case f.Group != nil:
		at.errorf("go to one receiver, and through no relays; repeat the flow for each")
	case c.Transport != nil:
		at.errorf("each go by UDP over a route of their own; remove transport, or let SCTP use the second route as a spare")
	case c.Coding.Layered():
		at.errorf("mend each other's pictures, which a layered decoder would not predict from; remove one of descriptions and layers")
	case f.turnsOn("roi") || f.turnsOn("split"):
		at.errorf("cannot be used with roi or split, which take the frames as one sequence")
	case slices.ContainsFunc(slices.Concat(f.route, f.secondRoute), isProxy):
		at.errorf("cannot pass a proxy; make it a router")
	default:
		for parity := range 2 {
			part := f.description(c, parity)
			checkVideo(part, part.Application.(call.Config), reportClass)
		}
	}
}
