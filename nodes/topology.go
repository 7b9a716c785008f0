package nodes

import (
	"fmt"
	"iter"
	"slices"
	"sync"

	"github.com/vidsim/vidsim/links"
)

// A Node is a host, where flows start and end, or a router, which also
// forwards the packets of others.
type Node struct {
	Name   string
	Router bool
	// Proxy is set for a router that also changes the protection of video.
	Proxy bool
}

// A Link joins two nodes in both directions.
type Link struct {
	Name, From, To string
	// Weight is the link's length in routing; zero means 1.
	Weight           int
	Forward, Reverse links.Config
	// Brief keeps its results to a few totals, which suits the access links of a large network.
	Brief bool
}

// A Hop is one direction of a link.
type Hop struct {
	Link     *Link
	Reversed bool
}

// Name returns the link's name, with ":reverse" added for the way back.
func (h Hop) Name() string {
	if h.Reversed {
		return h.Link.Name + ":reverse"
	}
	return h.Link.Name
}

// Config returns the settings of this direction.
func (h Hop) Config() *links.Config {
	if h.Reversed {
		return &h.Link.Reverse
	}
	return &h.Link.Forward
}

// To returns the node at which the hop ends.
func (h Hop) To() string {
	if h.Reversed {
		return h.Link.From
	}
	return h.Link.To
}

func (h Hop) opposite() Hop { return Hop{Link: h.Link, Reversed: !h.Reversed} }

// A Topology finds routes. It is safe for concurrent use.
type Topology struct {
	nodes      []Node
	links      []Link
	index      map[string]int
	linkByName map[string]*Link
	// edges lists what leaves each node, and routerEdges the part that leads to routers.
	edges, routerEdges [][]edge

	mutex sync.Mutex
	trees map[int]map[int]reach // by the node they grow from
}

type edge struct {
	Hop
	from, to int
}

func (e edge) opposite() edge {
	return edge{Hop: e.Hop.opposite(), from: e.to, to: e.from}
}

// NewTopology returns the network of the given nodes and links, which it keeps.
func NewTopology(nodes []Node, joins []Link) (*Topology, error) {
	t := &Topology{
		nodes: nodes, links: joins, index: make(map[string]int, len(nodes)), trees: map[int]map[int]reach{},
		edges: make([][]edge, len(nodes)), routerEdges: make([][]edge, len(nodes)),
		linkByName: make(map[string]*Link, len(joins)),
	}
	for i, node := range nodes {
		t.index[node.Name] = i
	}
	for i := range joins {
		link := &joins[i]
		from, to, err := t.ends(link.From, link.To)
		if err != nil {
			return nil, fmt.Errorf("link %q: %w", link.Name, err)
		}
		t.linkByName[link.Name] = link
		forward := edge{Hop: Hop{Link: link}, from: from, to: to}
		for _, e := range []edge{forward, forward.opposite()} {
			t.edges[e.from] = append(t.edges[e.from], e)
			if nodes[e.to].Router {
				t.routerEdges[e.from] = append(t.routerEdges[e.from], e)
			}
		}
	}
	return t, nil
}

// IsProxy reports whether the named node is a proxy.
func (t *Topology) IsProxy(name string) bool {
	i, ok := t.index[name]
	return ok && t.nodes[i].Proxy
}

func (t *Topology) ends(from, to string) (source, target int, err error) {
	for _, name := range []string{from, to} {
		if _, ok := t.index[name]; !ok {
			return 0, 0, fmt.Errorf("there is no node %q", name)
		}
	}
	if from == to {
		return 0, 0, fmt.Errorf("both ends are %q", from)
	}
	return t.index[from], t.index[to], nil
}

// Nodes yields the nodes, in the order they were given.
func (t *Topology) Nodes() iter.Seq[Node] { return slices.Values(t.nodes) }

// Links yields the links, in the order they were given.
func (t *Topology) Links() iter.Seq[Link] { return slices.Values(t.links) }
