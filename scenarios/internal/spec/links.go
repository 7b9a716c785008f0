package spec

import (
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

var (
	nodeSection = section{noun: "node", limit: maxNodes, repeats: true}
	linkSection = section{noun: "link", limit: maxLinks, repeats: true, defining: []string{"from", "to"}}

	linkRate = between(quantity.Rate, minLinkRate, quantity.MaxRate)
)

func nodeKinds() []option[nodes.Node] {
	return []option[nodes.Node]{{"host", nodes.Node{}}, {"router", nodes.Node{Router: true}}, {"proxy", nodes.Node{Router: true, Proxy: true}}}
}

func (r *reader) readNodes(f field) (list []nodes.Node) {
	routers := 0
	r.nodeNames = nodeSection.each(f, func(entry field, name string) {
		node := oneOf(nodeKinds()...)(entry)
		node.Name = name
		if list = append(list, node); node.Router {
			routers++
		}
	})
	if routers > maxRouters {
		f.stopf("there are %d routers, which is more than the limit of %d", routers, maxRouters)
	}
	return list
}

// readNetwork leaves the topology nil if a mistake makes its routes doubtful.
func (r *reader) readNetwork(nodeField, linkField field) {
	var nodeList []nodes.Node
	var linkList []nodes.Link
	routable := !r.fails(func() { nodeList = r.readNodes(nodeField) })
	r.treatments = map[direction]treatment{}
	large := linkField.value != nil && linkField.value.CountNames() > mostDetailedLinks
	routers := map[string]bool{}
	for _, node := range nodeList {
		routers[node.Name] = node.Router
	}
	r.badLinks = r.fails(func() {
		r.linkNames = linkSection.each(linkField, func(entry field, name string) {
			link := within(entry, func(t *table) nodes.Link {
				link := readLink(t, name)
				minor := large && isPlain(t) && (!routers[link.From] || !routers[link.To])
				link.Brief = !optional(t, "detail", boolean, !minor)
				return link
			})
			linkList, routable = append(linkList, link), routable && link.From != ""
		})
		routable = routable && !r.linkNames.incomplete
	})
	if routable && !r.stopped() {
		var err error
		if r.simulation.Topology, err = nodes.NewTopology(nodeList, linkList); err != nil {
			linkField.errorf("%v", err)
		}
	}
}

// In a network of more links than this, plain links to hosts have brief results.
const mostDetailedLinks = 20

// isPlain reports whether a link has only a rate and a delay.
func isPlain(t *table) bool {
	return !slices.ContainsFunc(t.value.Keys(), func(key string) bool {
		return !slices.Contains([]string{"from", "to", "rate", "delay", "weight"}, key)
	})
}

// readEnds returns two different nodes, or empty names.
func readEnds(t *table) (from, to string) {
	node := func(f field) string {
		if name, found := f.nodeNames.find(f); found {
			return name
		}
		return ""
	}
	from, to = required(t, "from", node), required(t, "to", node)
	if from == to && from != "" {
		t.child("to").errorf("both ends are %q; name two different nodes", to)
	} else if from != "" && to != "" {
		return from, to
	}
	return "", ""
}

func readLink(t *table, name string) nodes.Link {
	if strings.HasSuffix(name, ":reverse") {
		t.errorf(`a link's name cannot end in ":reverse", which marks the way back in results`)
	}
	link := nodes.Link{Name: name}
	link.From, link.To = readEnds(t)
	shared := way{Config: links.Config{
		Rate:    readRate(t),
		Channel: links.Channel{Delay: required(t, "delay", anyTime)},
		Queue:   queue.DropTail{Limit: defaultQueueLimit},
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
	back.Rate, back.ownRate = optional(t, "rate", linkRate, back.Rate), t.has("rate") || hasTrace(t)
	back.Delay = optional(t, "delay", anyTime, back.Delay)
	if hasTrace(t) {
		refuse(t, "the way back follows a trace, so it has no rate of its own", "rate")
	}
	return readOneWay(t, readTimeline(t, readQueue(t, back)))
}

func hasTrace(t *table) bool { return t.has("trace") && !t.child("trace").isNone() }

// readRate leaves it to checkRate whether a link with a trace needs one.
func readRate(t *table) sim.Rate {
	if hasTrace(t) {
		return optional(t, "rate", linkRate, 0)
	}
	return required(t, "rate", linkRate)
}

// checkRate wants a rate beside a trace if, and only if, the way back goes by it.
func checkRate(t *table, reverse way) {
	switch {
	case !hasTrace(t):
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
	if f := t.ask("service"); f.value != nil && !f.isNone() {
		w.services = func(link links.Channel) map[links.DSCP]links.Channel { return services(link)(f) }
	}
	w.rules = optional(t, "conditioner", orNone(listOf(tableOf(readRule)), nil), nil)
	w.rules = slices.DeleteFunc(w.rules, func(r *rule) bool { return r == nil })
	for _, r := range w.rules {
		w.Conditioner = append(w.Conditioner, r.Rule)
	}
	if f := t.ask("trace"); hasTrace(t) {
		if w.Trace = capacityTrace(f); w.Trace != nil {
			w.Rate = w.Trace.MeanRate()
		}
		if slices.ContainsFunc(w.changes, func(c change) bool { return c.rate > 0 }) {
			f.errorf("the schedule changes the rate too; use one or the other")
		}
	}
	return w
}

// readImpairment returns a function that gives a channel the table's loss,
// jitter and replay, and keeps those that the table does not set.
func readImpairment(t *table) func(links.Channel) links.Channel {
	loss := optional(t, "loss", pointer(orNone(lossModel, nil)), nil)
	jittery := optional(t, "jitter", pointer(orNone(jitter, links.Channel{})), nil)
	recorded := optional(t, "replay", pointer(orNone(replay, links.Channel{})), nil)
	return func(channel links.Channel) links.Channel {
		if loss != nil {
			channel.Loss = *loss
		}
		if jittery != nil {
			channel.Jitter = jittery.Jitter
		}
		if recorded != nil {
			channel.Replay = recorded.Replay
		}
		// Order is kept or not by whichever of the two delays the channel.
		switch {
		case jittery != nil && channel.Replay == nil:
			channel.InOrder = jittery.InOrder
		case recorded != nil && channel.Jitter == nil:
			channel.InOrder = recorded.InOrder
		}
		checkReplayIsAlone(t, channel)
		return channel
	}
}

func services(link links.Channel) decoder[map[links.DSCP]links.Channel] {
	return func(f field) map[links.DSCP]links.Channel {
		return byClass(f, "a service", tableOf(func(t *table) links.Channel {
			channel := link
			channel.Delay = optional(t, "delay", anyTime, link.Delay)
			return readImpairment(t)(channel)
		}))
	}
}

// byClass decodes a table whose keys are classes. What names one of its values.
func byClass[T any](f field, what string, decode decoder[T]) map[links.DSCP]T {
	return within(f, func(t *table) map[links.DSCP]T {
		t.open = true
		values := map[links.DSCP]T{}
		for _, name := range t.value.Keys() {
			entry := t.child(name)
			key := entry
			key.value = document.NewString(name, entry.place())
			dscp := codePoint(key)
			if _, twice := values[dscp]; twice && !t.fails(func() { codePoint(key) }) && !t.badClasses {
				entry.errorf("%q already has %s on this link", t.className(dscp), what)
			}
			values[dscp] = decode(entry)
		}
		return values
	})
}
