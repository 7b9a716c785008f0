package spec

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/sim"
)

// readAudience reads how a video or stream flow serves several receivers, or one that may lack
// layers, and makes the flow's route that of its lead. It follows readSending.
func readAudience(f *flow, c *call.Config) {
	layers := 0
	if f.findings.errors == f.errorsBefore && (c.Stream == nil && c.Clip != nil || c.Stream != nil && c.Stream.Stream != nil) {
		layers = c.Layers()
	}
	f.readLayerUse(layers)
	lead := optional(f.table, "lead", nodeName, "")
	if !f.listed {
		refuse(f.table, "has no use unless to is a list of receivers", "lead")
	}
	if f.Group == nil {
		return
	}
	// Reports tell of one receiver's losses, so they are sent only if something asks for them.
	if !f.has("feedback") {
		c.Feedback = c.Retransmit != call.RetransmitNone || c.Congestion != nil ||
			f.has("knowledge") && !c.KnowledgeGiven || f.has("report_interval") || f.has("feedback_class")
	}
	if !f.has("knowledge") {
		c.KnowledgeGiven = !c.Feedback
	}
	if layers > 0 && f.route != nil && f.findings.errors == f.errorsBefore && !f.badClasses {
		f.chooseLead(c, lead)
	}
}

func (f *flow) chooseLead(c *call.Config, named string) {
	const partial = "would report as lost the layers that it has not joined, or that a proxy drops"
	candidates, at := slices.Clone(f.receivers), f.field
	if named != "" {
		at = f.child("lead")
		if candidates = slices.DeleteFunc(candidates, func(r receiver) bool { return r.To != named }); len(candidates) == 0 {
			at.errorf("%q is not one of the flow's receivers", named)
			return
		}
	}
	if c.Feedback {
		candidates = slices.DeleteFunc(candidates, func(r receiver) bool { return !f.getsAllLayers(r) })
	}
	switch {
	case len(candidates) > 0:
		f.To = worst(c, candidates).To
		f.route, f.back, _ = f.simulation.Topology.Routes(f.Flow)
	case named != "":
		at.errorf("%q %s; name a receiver that gets them all, or do without feedback", named, partial)
	default:
		at.errorf("feedback, which retransmit, congestion and learned knowledge need, must come from a receiver that gets every layer; any other %s", partial)
	}
}

// worst returns the receiver most likely to miss a packet and, of equals, the first with the slowest link.
// One that can get nothing comes last, since a sender that planned for it would send nothing.
func worst(c *call.Config, receivers []receiver) receiver {
	type ranked struct {
		receiver
		miss    float64
		slowest sim.Rate
	}
	var all []ranked
	for _, r := range receivers {
		route := configsOf(r.route())
		miss := c.ChanceOfMissing(route)
		if miss >= 1 {
			miss = -1
		}
		all = append(all, ranked{r, miss, slowestRate(route)})
	}
	return slices.MaxFunc(all, func(a, b ranked) int {
		return cmp.Or(cmp.Compare(a.miss, b.miss), cmp.Compare(b.slowest, a.slowest))
	}).receiver
}

// checkAudience finds what keeps a flow from travelling on a tree, or from reaching a receiver other than its lead.
func checkAudience(f *flow, c call.Config, warnedOfDelay bool) {
	if f.Group == nil || f.route == nil {
		return
	}
	for _, problem := range c.CheckTree() {
		f.child(problem.Key).errorf("%s", problem.Message)
	}
	if i := slices.IndexFunc(f.receivers, func(r receiver) bool { return r.To != f.To && c.ChanceOfMissing(configsOf(r.route())) >= 1 }); i >= 0 && !warnedOfDelay {
		f.child("to").warnf("at the start no packet can reach %q in time, for the delay or the loss on its way", f.receivers[i].To)
	}
	for _, r := range f.receivers {
		route := r.route()
		proxy := slices.IndexFunc(route[:len(route)-1], func(hop nodes.Hop) bool { return f.simulation.Topology.IsProxy(hop.To()) })
		if proxy >= 0 && slices.ContainsFunc(route, func(hop nodes.Hop) bool { return hop.Config().Radio != nil }) {
			f.child("to").warnf("the proxy %q does not change this flow's protection for the radio, which it does only for plain unicast", route[proxy].To())
			return
		}
	}
}
