package spec

import (
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
)

var (
	nodeSection = section{noun: "node", limit: maxNodes, repeats: true}
	linkSection = section{noun: "link", limit: maxLinks, repeats: true, defining: []string{"from", "to"}}

	linkRate = between(quantity.Rate, minLinkRate, quantity.MaxRate)
)

func nodeKinds() []option[nodes.Node] {
	return []option[nodes.Node]{{"host", nodes.Node{}}, {"router", nodes.Node{Router: true}}}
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
		f.errorf("there are %d routers, which is more than the limit of %d", routers, maxRouters)
	}
	return list
}

// readNetwork leaves the topology nil if a mistake makes its routes doubtful.
func (r *reader) readNetwork(nodeField, linkField field) {
	var nodeList []nodes.Node
	var linkList []nodes.Link
	routable := !r.fails(func() { nodeList = r.readNodes(nodeField) })
	r.schedulers = map[direction][]scheduler{}
	r.badLinks = r.fails(func() {
		names := linkSection.each(linkField, func(entry field, name string) {
			link := within(entry, func(t *table) nodes.Link { return readLink(t, name) })
			linkList, routable = append(linkList, link), routable && link.From != ""
		})
		routable = routable && !names.incomplete
	})
	if routable && !r.stopped() {
		var err error
		if r.simulation.Topology, err = nodes.NewTopology(nodeList, linkList); err != nil {
			linkField.errorf("%v", err)
		}
	}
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
		Rate:    required(t, "rate", linkRate),
		Channel: links.Channel{Delay: required(t, "delay", anyTime)},
		Queue:   queue.DropTail{Limit: defaultQueueLimit},
	}}
	link.Weight = optional(t, "weight", count(1_000_000), 1)
	shared = readTimeline(t, readQueue(t, shared))
	forward := readImpairments(t, shared)
	reverse := optional(t, "reverse", tableOf(func(t *table) way { return readReverse(t, shared) }), shared.back(nil))

	link.Forward, link.Reverse = forward.scheduled(), reverse.scheduled()
	if forward.schedulers != nil || reverse.schedulers != nil {
		t.schedulers[direction{name, false}], t.schedulers[direction{name, true}] = forward.schedulers, reverse.schedulers
	}
	return link
}

// A way is one direction of a link.
type way struct {
	links.Config
	schedulers []scheduler
	changes    []change
	outages    []outage
	// services, unless nil, gives the classes' channels when the link's own is the given one.
	services func(links.Channel) map[links.DSCP]links.Channel
}

func readReverse(t *table, shared way) way {
	back := shared.back(t)
	back.Rate = optional(t, "rate", linkRate, back.Rate)
	back.Delay = optional(t, "delay", anyTime, back.Delay)
	return readImpairments(t, readTimeline(t, readQueue(t, back)))
}

// readImpairments reads the keys that hold in one direction only.
func readImpairments(t *table, w way) way {
	w.Channel = readImpairment(t)(w.Channel)
	if f := t.ask("service"); f.value != nil && !f.isNone() {
		w.services = func(link links.Channel) map[links.DSCP]links.Channel { return services(link)(f) }
	}
	return w
}

// readImpairment returns a function that gives a channel the table's loss and
// jitter, and keeps those that the table does not set.
func readImpairment(t *table) func(links.Channel) links.Channel {
	loss := optional(t, "loss", pointer(orNone(lossModel, nil)), nil)
	jitter := optional(t, "jitter", pointer(orNone(jitterModel, nil)), nil)
	return func(channel links.Channel) links.Channel {
		if loss != nil {
			channel.Loss = *loss
		}
		if jitter != nil {
			channel.Jitter = *jitter
		}
		return channel
	}
}

func services(link links.Channel) decoder[map[links.DSCP]links.Channel] {
	return tableOf(func(t *table) map[links.DSCP]links.Channel {
		t.open = true // its keys are classes
		byClass := map[links.DSCP]links.Channel{}
		for _, name := range t.value.Keys() {
			entry := t.child(name)
			key := entry
			key.value = document.NewString(name, entry.place())
			byClass[class(key).DSCP] = within(entry, func(t *table) links.Channel {
				channel := link
				channel.Delay = optional(t, "delay", anyTime, link.Delay)
				return readImpairment(t)(channel)
			})
		}
		return byClass
	})
}
