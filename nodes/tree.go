package nodes

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/wire"
)

// A treePlan gathers the routes of a group's receivers into a tree.
type treePlan struct {
	*network
	lead Flow
	root *plannedBranch
	// known finds a branch by its parent, first hop and addressee.
	known map[branchKey]*plannedBranch
}

type branchKey struct {
	parent  *plannedBranch
	first   Hop
	unicast string
}

type plannedBranch struct {
	hops []Hop
	// origin is what conditioners know of its packets, and resent says that they start on it.
	origin   links.Origin
	resent   bool
	children []*plannedBranch
	// adaptive says that a receiver at or beyond it adds and drops layers.
	adaptive bool
	receiver *wire.Flow
	join     Join
}

func newTreePlan(n *network, lead Flow) *treePlan {
	return &treePlan{network: n, lead: lead, root: new(plannedBranch), known: map[branchKey]*plannedBranch{}}
}

// Origin returns what conditioners know of the flow's packets on one of its legs.
// Those of multicast are addressed to no node.
func (f Flow) Origin(leg []Hop) links.Origin {
	switch {
	case f.Group == nil:
		return links.Origin{Flow: f.Name, From: f.From, To: f.To}
	case f.Group.Feeders == nil:
		return links.Origin{Flow: f.Group.Name, From: f.From}
	}
	return links.Origin{Flow: f.Group.Name, From: leg[0].opposite().To(), To: leg[len(leg)-1].To()}
}

func originBack(f Flow, from, to string) links.Origin {
	return links.Origin{Flow: f.Group.Name, From: from, To: to}
}

func (t *treePlan) add(member Flow, receiver *wire.Flow) error {
	legs, err := t.Topology.Legs(member)
	if err != nil {
		return err
	}
	at := t.root
	for _, leg := range legs {
		origin := member.Origin(leg)
		for i, hops := range t.cut(leg) {
			key := branchKey{at, hops[0], origin.To}
			if t.known[key] == nil {
				t.known[key] = &plannedBranch{hops: hops, origin: origin, resent: i == 0 && origin.To != ""}
				at.children = append(at.children, t.known[key])
			}
			at = t.known[key]
			at.adaptive = at.adaptive || member.Join.Method != JoinFixed
		}
	}
	at.receiver, at.join = receiver, member.Join
	return nil
}

// cut divides a leg at the nodes that look at its packets: all for multicast, and else the proxies that drop layers.
func (t *treePlan) cut(leg []Hop) (parts [][]Hop) {
	group, start := t.lead.Group, 0
	for i, hop := range leg {
		if _, thins := group.ProxyLayers[hop.To()]; thins || group.Feeders == nil || i == len(leg)-1 {
			parts, start = append(parts, leg[start:i+1]), i+1
		}
	}
	return parts
}

func (t *treePlan) build(sender *wire.Flow) *wire.Tree {
	tree := t.shared.NewTree(sender, t.lead.From, t.lead.Group.Layers)
	t.grow(tree.Root, t.root, sender.Forward.ID(), t.copiesByHop())
	return tree
}

// copiesByHop counts the branches that cross each link.
func (t *treePlan) copiesByHop() map[Hop]int {
	copies := map[Hop]int{}
	for _, branch := range t.known {
		for _, hop := range branch.hops {
			copies[hop]++
		}
	}
	return copies
}

// grow builds what lies beyond a branch, whose packets belong to the given flow of the network.
func (t *treePlan) grow(built *wire.Branch, plan *plannedBranch, flow int, copies map[Hop]int) {
	if plan.receiver != nil {
		built.Attach(plan.receiver, plan.join.settings())
	}
	for _, next := range plan.children {
		way := wire.Way{Node: next.hops[len(next.hops)-1].To(), Flow: flow, Unicast: next.origin.To, Resent: next.resent}
		if next.resent {
			way.Flow = t.shared.NewID()
		}
		way.Route, _ = t.linksOf(next.hops)
		for _, link := range way.Route {
			link.Introduce(way.Flow, next.origin)
		}
		if next.adaptive {
			way.Back = t.connect(originBack(t.lead, way.Node, built.Node), reversed(next.hops))
		}
		if limit, thins := t.lead.Group.ProxyLayers[built.Node]; thins {
			way.Thinning = &wire.Thinning{Limit: limit, Link: next.hops[0].Config(), Copies: copies[next.hops[0]]}
		}
		t.grow(built.Grow(way), next, way.Flow, copies)
	}
}
