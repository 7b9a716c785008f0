package nodes

import (
	"fmt"
	"slices"

	"github.com/google/btree"

	"github.com/vidsim/vidsim/sim"
)

// shortest returns the path of least total weight that passes only through
// routers. Among equals it takes the one of least delay, and always the same one.
func (t *Topology) shortest(from, to string) ([]Hop, error) {
	source, target, err := t.ends(from, to)
	if err != nil {
		return nil, err
	}
	// Hosts with one link share the tree of their router, which keeps routing
	// cheap however many there are.
	var route []Hop
	if only := t.edges[source]; len(only) == 1 && t.nodes[only[0].to].Router && only[0].to != target {
		route, source = []Hop{only[0].Hop}, only[0].to
	}
	tree := t.tree(source)
	var best reach
	for _, out := range t.edges[target] {
		last := out.opposite()
		if before, ok := tree[last.from]; ok && (best.last.Link == nil || before.extend(last).shorter(best)) {
			best = before.extend(last)
		}
	}
	if best.last.Link == nil {
		return nil, fmt.Errorf("no route from %q to %q; only routers forward packets", from, to)
	}
	fixed := len(route)
	for ; best.last.Link != nil; best = tree[best.last.from] {
		route = append(route, best.last.Hop)
	}
	slices.Reverse(route[fixed:])
	return route, nil
}

// reach is a way to get to a node.
type reach struct {
	weight int
	delay  sim.Time
	last   edge
}

func (r reach) extend(e edge) reach {
	return reach{weight: r.weight + max(1, e.Link.Weight), delay: r.delay + e.Config().Delay, last: e}
}

func (r reach) shorter(other reach) bool {
	return r.weight < other.weight || r.weight == other.weight && r.delay < other.delay
}

// tree returns the best way from source to each router, by Dijkstra's method.
func (t *Topology) tree(source int) map[int]reach {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if tree, ok := t.trees[source]; ok {
		return tree
	}
	tree := map[int]reach{}
	// The frontier keeps the first of the ways that are equally short to one node.
	frontier := btree.NewG(8, func(a, b reach) bool {
		return a.shorter(b) || !b.shorter(a) && a.last.to < b.last.to
	})
	for nearest, ok := (reach{last: edge{to: source}}), true; ok; nearest, ok = frontier.DeleteMin() {
		if _, done := tree[nearest.last.to]; done {
			continue
		}
		tree[nearest.last.to] = nearest
		for _, e := range t.routerEdges[nearest.last.to] {
			if _, done := tree[e.to]; !done && !frontier.Has(nearest.extend(e)) {
				frontier.ReplaceOrInsert(nearest.extend(e))
			}
		}
	}
	t.trees[source] = tree
	return tree
}
