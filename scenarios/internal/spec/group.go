package spec

import (
	"maps"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/sim"
)

// A receiver is one of those of a flow that travels on a tree.
type receiver struct {
	nodes.Flow
	// legs is nil if its way is unknown, or if links have mistakes.
	legs [][]nodes.Hop
}

func (r receiver) route() []nodes.Hop { return slices.Concat(r.legs...) }

// readReceivers reads the flow's ends. A flow with a list of receivers, or with
// relays, gets a Group. Its own To is then one of them, and in the end the lead.
func (f *flow) readReceivers() {
	to := f.child("to").value
	if f.listed = to != nil && (to.Kind == document.Array || strings.Contains(to.Text, "..") && strings.Contains(to.Text, "{")); !f.listed {
		f.From, f.To = readEnds(f.table)
		f.receivers = []receiver{{Flow: nodes.Flow{To: f.To}}}
	} else {
		f.Group = &nodes.Group{Name: f.Name}
		f.readList()
	}
	if f.fails(f.readRelays) {
		f.From = ""
	}
}

func (f *flow) readList() {
	var from string
	var names []string
	if f.fails(func() {
		from = required(f.table, "from", nodeName)
		names = required(f.table, "to", nodeList)
	}) {
		return
	}
	seen := map[string]bool{}
	for _, name := range names {
		switch {
		case name == from:
			f.child("to").errorf("%q is the sender; take it out of the list", name)
			return
		case seen[name]:
			f.child("to").errorf("%q is in the list twice", name)
			return
		}
		seen[name] = true
	}
	for _, name := range names {
		f.receivers = append(f.receivers, receiver{Flow: nodes.Flow{To: name}})
	}
	if len(names) > 0 {
		f.From, f.To = from, names[0]
	}
}

// onTree gives a flow with one receiver a Group, in which it still goes by unicast.
func (f *flow) onTree() *nodes.Group {
	if f.Group == nil {
		f.Group = &nodes.Group{Name: f.Name, Feeders: map[string]string{}}
	}
	return f.Group
}

func (f *flow) readRelays() {
	relays := f.ask("relays")
	if !relays.isOn() {
		return
	}
	feeders, places := map[string]string{}, map[string]field{}
	f.onTree().Feeders = feeders
	eachNode(relays, func(entry field, relay string) {
		places[relay] = entry
		for _, node := range nodeList(entry) {
			if feeders[node] != "" {
				entry.errorf("%q is fed by %q already; in a tree each node has one parent", node, feeders[node])
			}
			feeders[node] = relay
		}
	})
	if f.From == "" || f.simulation.Topology == nil {
		return
	}
	receives := f.receiverIndex()
	for _, node := range slices.Sorted(maps.Keys(feeders)) {
		relay := feeders[node]
		_, relayReceives := receives[relay]
		_, nodeReceives := receives[node]
		switch at := places[relay]; {
		case relay != f.From && !relayReceives && !f.simulation.Topology.IsProxy(relay):
			at.errorf("%q cannot relay, since it is neither a proxy nor one of the flow's receivers", relay)
		case node == f.From:
			at.errorf("%q is the sender, which nothing feeds", node)
		case !nodeReceives && places[node].value == nil:
			at.errorf("%q neither receives the flow nor relays it; add it to the flow's to", node)
		case isTooDeep(feeders, node):
			at.stopf("the way to %q has more relays than the limit of %d", node, maxRelays)
			return
		default:
			if _, err := f.simulation.Topology.Legs(nodes.Flow{From: f.From, To: node, Group: f.Group}); err != nil {
				at.errorf("%v", err)
				return
			}
		}
	}
}

// isTooDeep leaves short loops to be found, and named, with the legs.
func isTooDeep(feeders map[string]string, node string) bool {
	var relays []string
	for at := feeders[node]; at != "" && len(relays) <= maxRelays && !slices.Contains(relays, at); at = feeders[at] {
		relays = append(relays, at)
	}
	return len(relays) > maxRelays
}

func (f *flow) receiverIndex() map[string]int {
	index := map[string]int{}
	for i, r := range f.receivers {
		index[r.To] = i
	}
	return index
}

// findLegs follows findRoute, which has found that of the first receiver.
func (f *flow) findLegs() {
	if f.Route != nil && (len(f.receivers) > 1 || f.Group != nil && len(f.Group.Feeders) > 0) {
		f.child("route").errorf("pins the way to one receiver, and cannot describe a tree; steer that with the weight of links, or with relays")
		f.route = nil
	}
	for i := 0; i < len(f.receivers) && f.route != nil; i++ {
		legs, err := f.simulation.Topology.Legs(f.towards(f.receivers[i]))
		if f.receivers[i].legs = legs; err != nil {
			f.child("to").errorf("%v", err)
			f.route = nil
		}
	}
}

// towards returns the flow as one of its receivers has it.
func (f *flow) towards(r receiver) nodes.Flow {
	own := f.Flow
	if own.To, own.Join = r.To, r.Join; f.listed {
		own.Name += "@" + r.To
	}
	return own
}

// crossTree is sends for each leg to each receiver, and for the joins that come back.
func (f *flow) crossTree(c links.Class, largest sim.Size) {
	for _, r := range f.receivers {
		for _, leg := range r.legs {
			f.cross(leg, f.Origin(leg), c.DSCP, largest)
		}
		if r.Join.Method != nodes.JoinFixed && r.legs != nil {
			_, back, _ := f.simulation.Topology.Routes(f.towards(r))
			f.cross(back, links.Origin{Flow: f.Name, From: r.To, To: f.From}, links.BestEffort, 0)
		}
	}
}

// checkReceiverNames follows the reading of all flows.
func (r *reader) checkReceiverNames(section field) {
	if len(r.simulation.Flows) > maxFlows {
		section.stopf(tooManyReceivers, maxFlows)
	}
	seen := map[string]bool{}
	for _, flow := range r.simulation.Flows {
		if seen[flow.Name] {
			section.errorf("%q is the name of a receiver's or a description's results, and also of another flow; rename one", flow.Name)
			return
		}
		seen[flow.Name] = true
	}
}

// flows returns one for each receiver, or for the whole and each description.
func (f *flow) flows() (flows []nodes.Flow) {
	if c, isVideo := f.Application.(call.Config); isVideo && c.TwoDescriptions {
		return f.withDescriptions(c)
	}
	if f.Group == nil {
		return []nodes.Flow{f.Flow}
	}
	if _, isVideo := f.Application.(call.Config); !isVideo && f.Application != nil && f.Application.Replies() || f.SecondRoute != nil {
		f.child("to").errorf("a flow that is acknowledged, or that has a second route, goes to one receiver and through no relays; repeat the flow for each")
	}
	f.Group.Lead = f.To
	for _, r := range f.receivers {
		flows = append(flows, f.towards(r))
	}
	return flows
}
