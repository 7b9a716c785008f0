package spec

import (
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

var linkRate = between(quantity.Rate, minLinkRate, quantity.MaxRate)

func readLink(t *table, name string) nodes.Link {
	if strings.HasSuffix(name, ":reverse") {
		t.errorf(`a link's name cannot end in ":reverse", which marks the way back in results`)
	}
	link := nodes.Link{Name: name}
	link.From, link.To = readEnds(t)
	shared := way{Config: links.Config{
		Rate:    readRate(t),
		Channel: links.Channel{Delay: required(t, "delay", anyTime)},
		Queue:   queue.DropTail{Packets: defaultQueueLimit},
	}}
	link.Weight = optional(t, "weight", count(1_000_000), 1)
	shared = readTimeline(t, readQueue(t, shared))
	forward := readOneWay(t, shared)
	reverse := optional(t, "reverse", tableOf(func(t *table) way { return readReverse(t, shared) }), shared.back(nil))
	checkRate(t, reverse)

	link.Forward, link.Reverse = forward.scheduled(), reverse.scheduled()
	for i, w := range []way{forward, reverse} {
		if w.rules != nil || w.schedulers != nil {
			t.treatments[direction{name, i == 1}], t.rules = w.treatment, append(t.rules, w.rules...)
		}
	}
	return link
}

// A way is one direction of a link.
type way struct {
	links.Config
	treatment
	changes []change
	outages []outage
	// services, unless nil, gives the classes' channels when the link's own is the given one.
	services func(links.Channel) map[links.DSCP]links.Channel
	// radio is nil if there is none, or if badRadio is set after a mistake in it.
	radio    *radioPlan
	badRadio bool
	// bearer and badBearer are alike.
	bearer    *bearerPlan
	badBearer bool
	// ownRate is true for a way back that does not go by the link's rate.
	ownRate bool
}

func readReverse(t *table, shared way) way {
	back := shared.back(t)
	back.Rate, back.ownRate = optional(t, "rate", linkRate, back.Rate), t.has("rate") || t.turnsOn("trace")
	back.Delay = optional(t, "delay", anyTime, back.Delay)
	if t.turnsOn("trace") {
		refuse(t, "the way back follows a trace, so it has no rate of its own", "rate")
	}
	return readOneWay(t, readTimeline(t, readQueue(t, back)))
}

// readRate leaves it to checkRate whether a link with a trace needs one.
func readRate(t *table) sim.Rate {
	if t.turnsOn("trace") {
		return optional(t, "rate", linkRate, 0)
	}
	return required(t, "rate", linkRate)
}

// checkRate wants a rate beside a trace if, and only if, the way back goes by it.
func checkRate(t *table, reverse way) {
	switch {
	case !t.turnsOn("trace"):
	case reverse.ownRate:
		refuse(t, "has no effect: this way follows a trace, and the way back has a rate or trace of its own", "rate")
	case !t.has("rate"):
		t.errorf(`a trace holds one way only; give the way back a "rate", or a trace of its own in "reverse"`)
	}
}

// readOneWay reads the keys that hold in one direction only.
func readOneWay(t *table, w way) way {
	w.Channel = readImpairment(t)(w.Channel)
	w.badRadio = t.fails(func() { w.radio = optional(t, "radio", orNone(radioTable, nil), nil) })
	w.badBearer = t.fails(func() { w.bearer = optional(t, "bearer", orNone(bearerTable, nil), nil) })
	if f := t.ask("service"); f.isOn() {
		w.services = func(link links.Channel) map[links.DSCP]links.Channel { return services(link)(f) }
	}
	w.rules = optional(t, "conditioner", orNone(listOf(tableOf(readRule)), nil), nil)
	w.rules = slices.DeleteFunc(w.rules, func(r *rule) bool { return r == nil })
	for _, r := range w.rules {
		w.Conditioner = append(w.Conditioner, r.Rule)
	}
	if f := t.ask("trace"); f.isOn() {
		if w.Trace = capacityTrace(f); w.Trace != nil {
			w.Rate = w.Trace.MeanRate()
		}
		if slices.ContainsFunc(w.changes, func(c change) bool { return c.rate > 0 }) {
			f.errorf("the schedule changes the rate too; use one or the other")
		}
	}
	return w
}
