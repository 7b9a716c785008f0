package chart

import "fmt"

// Up to mostApart hosts that are alike are drawn one by one.
const mostApart = 3

// A likeness is all that a drawing shows of a host with one link, but for names.
type likeness struct {
	neighbour int
	node      GraphNode
	edge      GraphEdge
}

// Gathered returns the graph with one node for the hosts that hang alike from the same node. It spoils g.
func (g *Graph) Gathered() *Graph {
	degrees := make([]int, len(g.Nodes))
	for _, e := range g.Edges {
		degrees[e.From]++
		degrees[e.To]++
	}
	leafOf := func(e GraphEdge) (leaf, neighbour int) {
		if degrees[e.From] == 1 {
			return e.From, e.To
		}
		return e.To, e.From
	}
	alike := map[likeness][]int{}
	for i, e := range g.Edges {
		if leaf, neighbour := leafOf(e); degrees[leaf] == 1 {
			key := likeness{neighbour, g.Nodes[leaf], GraphEdge{Detail: e.Detail, Video: e.Video, Drops: e.Drops}}
			key.node.Name = ""
			alike[key] = append(alike[key], i)
		}
	}
	gone := map[int]bool{}
	for _, edges := range alike {
		if len(edges) <= mostApart {
			continue
		}
		first, last := &g.Edges[edges[0]], g.Edges[edges[len(edges)-1]]
		leaf, _ := leafOf(*first)
		first.Name += " … " + last.Name
		g.Nodes[leaf].Name, g.Nodes[leaf].Several = fmt.Sprintf("%s +%d", g.Nodes[leaf].Name, len(edges)-1), true
		for _, i := range edges[1:] {
			other, _ := leafOf(g.Edges[i])
			gone[other] = true
		}
	}
	return g.without(gone)
}

func (g *Graph) without(gone map[int]bool) *Graph {
	kept, index := new(Graph), make([]int, len(g.Nodes))
	for i, node := range g.Nodes {
		if !gone[i] {
			index[i], kept.Nodes = len(kept.Nodes), append(kept.Nodes, node)
		}
	}
	for _, e := range g.Edges {
		if !gone[e.From] && !gone[e.To] {
			e.From, e.To = index[e.From], index[e.To]
			kept.Edges = append(kept.Edges, e)
		}
	}
	return kept
}
