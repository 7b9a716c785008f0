package nodes

import (
	"fmt"
	"slices"
)

// Routes returns the way from a flow's sender to its receiver, and the way back.
func (t *Topology) Routes(flow Flow) (forward, back []Hop, err error) {
	if flow.Route == nil && flow.Group == nil {
		if forward, err = t.shortest(flow.From, flow.To); err == nil {
			back, err = t.shortest(flow.To, flow.From)
		}
		return forward, back, err
	}
	legs, err := t.Legs(flow)
	forward = slices.Concat(legs...)
	return forward, reversed(forward), err
}

// follow checks that the named links lead from one node to the other.
func (t *Topology) follow(from, to string, names []string) (route []Hop, err error) {
	if _, _, err := t.ends(from, to); err != nil {
		return nil, err
	}
	at, visited := from, map[string]bool{from: true}
	for _, name := range names {
		link := t.linkByName[name]
		switch {
		case link == nil:
			return nil, fmt.Errorf("there is no link %q", name)
		case link.From != at && link.To != at:
			return nil, fmt.Errorf("the route has reached %q, but its next link, %q, joins %q and %q", at, name, link.From, link.To)
		case at != from && !t.nodes[t.index[at]].Router:
			return nil, fmt.Errorf("the route passes through the host %q; only routers forward packets", at)
		}
		hop := Hop{Link: link, Reversed: link.From != at}
		if at = hop.To(); visited[at] {
			return nil, fmt.Errorf("the route comes back to %q", at)
		}
		route, visited[at] = append(route, hop), true
	}
	if at != to {
		return nil, fmt.Errorf("the route ends at %q, not at %q; list every link on the way", at, to)
	}
	return route, nil
}

// Legs returns the way to a flow's receiver, cut at the nodes of an overlay that relay it.
func (t *Topology) Legs(flow Flow) (legs [][]Hop, err error) {
	if _, _, err := t.ends(flow.From, flow.To); err != nil {
		return nil, err
	}
	if flow.Route != nil {
		route, err := t.follow(flow.From, flow.To, flow.Route)
		return [][]Hop{route}, err
	}
	for to := flow.To; to != flow.From; {
		from := flow.From
		if flow.Group != nil && flow.Group.Feeders[to] != "" {
			from = flow.Group.Feeders[to]
		}
		leg, err := t.shortest(from, to)
		if err != nil {
			return nil, err
		}
		if legs, to = append(legs, leg), from; len(legs) > len(t.nodes) {
			return nil, fmt.Errorf("the relays that feed %q form a loop", flow.To)
		}
	}
	slices.Reverse(legs)
	return legs, nil
}

func reversed(route []Hop) (back []Hop) {
	for _, hop := range slices.Backward(route) {
		back = append(back, hop.opposite())
	}
	return back
}
