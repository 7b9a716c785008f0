package nodes

import (
	"iter"
	"slices"
)

// Nodes yields the nodes, in the order they were given.
func (t *Topology) Nodes() iter.Seq[Node] { return slices.Values(t.nodes) }

// Links yields the links, in the order they were given.
func (t *Topology) Links() iter.Seq[Link] { return slices.Values(t.links) }
