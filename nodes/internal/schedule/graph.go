package schedule

import "math/bits"

// A chain is a run of units, such as a frame's packets, in which each is the
// only child of the one before and has no other parent.
type chain struct {
	// Its units are [first, end).
	first, end int
	// Its descendants are graph.descendants[from:to].
	from, to int
}

// A graph is the dependencies of a window, closed over ancestry. Working on
// chains makes it quadratic in the number of frames rather than of packets.
type graph struct {
	chains []chain
	// descendants lists each descendant of each chain once, as a chain index.
	descendants []int

	chainOf []int
	// forks marks units with a child other than the next unit.
	forks []bool
	// offspring is a bit matrix with a row of descendants for each chain.
	offspring []uint64
}

func precedes(parent, child int) bool { return 0 <= parent && parent < child }

func (g *graph) build(units []Unit) {
	g.findChains(units)
	words := (len(g.chains) + 63) / 64
	g.offspring = zeroed(g.offspring, words*len(g.chains))
	g.descendants = g.descendants[:0]
	for c := len(g.chains) - 1; c >= 0; c-- {
		row := g.offspring[c*words:][:words]
		g.list(&g.chains[c], row)
		row[c/64] |= 1 << (c % 64)
		first := g.chains[c].first
		for _, parent := range units[first].Parents {
			if !precedes(parent, first) {
				continue
			}
			for w, set := range row {
				g.offspring[g.chainOf[parent]*words+w] |= set
			}
		}
	}
}

func (g *graph) findChains(units []Unit) {
	g.forks = zeroed(g.forks, len(units))
	for i := range units {
		for _, parent := range units[i].Parents {
			if precedes(parent, i-1) {
				g.forks[parent] = true
			}
		}
	}
	g.chains, g.chainOf = g.chains[:0], zeroed(g.chainOf, len(units))
	for i := range units {
		parents := units[i].Parents
		if i == 0 || g.forks[i-1] || len(parents) != 1 || parents[0] != i-1 {
			g.chains = append(g.chains, chain{first: i})
		}
		g.chainOf[i] = len(g.chains) - 1
		g.chains[g.chainOf[i]].end = i + 1
	}
}

// list records the chains marked in row as the descendants of c.
func (g *graph) list(c *chain, row []uint64) {
	c.from = len(g.descendants)
	for w, set := range row {
		for ; set != 0; set &= set - 1 {
			g.descendants = append(g.descendants, 64*w+bits.TrailingZeros64(set))
		}
	}
	c.to = len(g.descendants)
}
