package spec

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/sim"
)

var flowSection = section{noun: "flow", limit: maxFlows, repeats: true, defining: []string{"kind"}}

// A flow is the table of one flow, with what all kinds have in common already read.
type flow struct {
	*table
	nodes.Flow
	// route and back are nil if they are unknown, or if their links have mistakes.
	route, back []nodes.Hop
	// secondRoute and secondBack are nil likewise, or if it has none.
	secondRoute, secondBack []nodes.Hop
	errorsBefore            int
	// receivers has one unless to is a list, which listed says.
	receivers []receiver
	listed    bool
}

func (r *reader) readFlows(f field) {
	names := flowSection.each(f, func(entry field, name string) {
		flows := within(entry, func(t *table) []nodes.Flow { return readFlow(t, name) })
		if len(r.simulation.Flows) <= maxFlows {
			r.simulation.Flows = append(r.simulation.Flows, flows...)
		}
	})
	if len(f.value.Keys()) == 0 && !names.incomplete {
		f.errorf("there are no flows, so nothing would be sent; add a [flows.NAME] table")
	}
	r.checkReceiverNames(f)
	r.checkRules(names)
}

func readFlow(t *table, name string) []nodes.Flow {
	f := &flow{table: t, Flow: nodes.Flow{Name: name}, errorsBefore: t.findings.errors}
	read := required(t, "kind", oneOf(flowKinds()...))
	f.readReceivers()
	f.findRoute()
	f.findLegs()
	f.readTimes()
	if read == nil {
		t.open = true
	} else {
		f.Application = read(f)
	}
	return f.flows()
}

// checkable ends the reading of keys, and reports whether the flow's times,
// classes and own keys are fit to be checked against each other.
func (f *flow) checkable() bool { return f.sound(f.errorsBefore) && !f.badTimes && !f.badClasses }

func (f *flow) findRoute() {
	if f.fails(func() { f.Route = optional(f.table, "route", f.linkList(), nil) }) || f.simulation.Topology == nil || f.From == "" {
		return
	}
	route, back, err := f.simulation.Topology.Routes(f.Flow)
	switch {
	case err != nil && f.Route != nil:
		f.child("route").errorf("%v", err)
	case err != nil:
		f.child("to").errorf("%v", err)
	case !f.badLinks:
		f.route, f.back = route, back
	}
}

func (f *flow) linkList() decoder[[]string] {
	return orNone(func(list field) []string { return namesIn(f.linkNames, list) }, nil)
}

// readSecondRoute is for a kind of flow that can use two routes. It sets SecondRoute, and reports whether there is one.
func (f *flow) readSecondRoute() bool {
	if f.fails(func() { f.SecondRoute = optional(f.table, "second_route", f.linkList(), nil) }) || f.SecondRoute == nil || f.route == nil {
		return f.SecondRoute != nil
	}
	route, back, err := f.simulation.Topology.Routes(nodes.Flow{From: f.From, To: f.To, Route: f.SecondRoute})
	switch {
	case err != nil:
		f.child("second_route").errorf("%v", err)
	case slices.Equal(route, f.route):
		f.child("second_route").errorf("is the route that the flow takes anyway; list other links, or pin the first with route")
	default:
		f.secondRoute, f.secondBack = route, back
	}
	return true
}

// sends notes that the flow sends packets up to a size in a class, and replies that its receiver does.
func (f *flow) sends(c links.Class, largest sim.Size) {
	if f.Group != nil {
		f.crossTree(c, largest)
		return
	}
	f.cross(f.route, links.Origin{Flow: f.Name, From: f.From, To: f.To}, c.DSCP, largest)
	f.cross(f.secondRoute, links.Origin{Flow: f.Name, From: f.From, To: f.To}, c.DSCP, largest)
}

func (f *flow) replies(c links.Class, largest sim.Size) {
	f.cross(f.back, links.Origin{Flow: f.Name, From: f.To, To: f.From}, c.DSCP, largest)
	f.cross(f.secondBack, links.Origin{Flow: f.Name, From: f.To, To: f.From}, c.DSCP, largest)
}

func (f *flow) routeConfigs() []*links.Config { return configsOf(f.route) }

func configsOf(route []nodes.Hop) []*links.Config {
	configs := make([]*links.Config, len(route))
	for i, hop := range route {
		configs[i] = hop.Config()
	}
	return configs
}

func slowestRate(route []*links.Config) sim.Rate {
	return slices.MinFunc(route, func(a, b *links.Config) int { return cmp.Compare(a.Rate, b.Rate) }).Rate
}

// measureFrom returns when the flow's warm-up ends, counted from its start.
func (f *flow) measureFrom() sim.Time { return max(0, f.simulation.Warmup-f.Start) }

func (f *flow) readTimes() {
	s := &f.simulation
	var first, stagger sim.Time
	failed := f.fails(func() {
		first = optional(f.table, "start", anyTime, 0)
		f.Stop = min(s.Duration, optional(f.table, "stop", positiveTime, s.Duration))
		stagger = optional(f.table, "stagger", anyTime, 0)
	})
	f.Start = first
	if f.member != nil && stagger > 0 {
		f.Start += min(sim.Time(f.member.index), sim.Never/stagger) * stagger
	}
	switch {
	case f.member == nil && f.has("stagger"):
		f.child("stagger").errorf("only a repeated flow can be staggered; give its name a range such as {1..50}, or use start")
	case failed || f.badTimes:
	case first >= s.Duration:
		f.child("start").errorf("the flow would start at %v, but sources stop at the duration, %v", first, s.Duration)
	case first >= f.Stop:
		f.child("stop").errorf("the flow would stop at %v, but it starts at %v", f.Stop, first)
	case f.Start >= f.Stop:
		f.child("stagger").errorf("%s would start too late to send before it stops at %v", f.Name, f.Stop)
	case f.Stop <= s.Warmup:
		f.child("stop").errorf("the flow would never be measured: it stops at %v, and the warm-up lasts %v", f.Stop, s.Warmup)
	}
}

func flowKinds() []option[func(*flow) nodes.Application] {
	return []option[func(*flow) nodes.Application]{
		{"video", readVideo},
		{"stream", readStream},
		{"cbr", readCBR},
		{"poisson", readPoisson},
		{"onoff", readOnOff},
		{"tcp", readTCP},
	}
}
