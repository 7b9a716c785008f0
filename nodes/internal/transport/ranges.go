package transport

import (
	"slices"
	"sort"

	"github.com/vidsim/vidsim/sim"
)

// A Range is the bytes of a stream from Start until just before End.
type Range struct{ Start, End sim.Size }

// Ranges is the set of a stream's bytes that have arrived: all below an edge,
// and islands beyond it. The zero value is empty.
type Ranges struct {
	edge sim.Size
	// store[first:] are the islands. The edge swallows them without moving the rest.
	store []Range
	first int
}

// Clear empties the set, and keeps its memory.
func (r *Ranges) Clear() { *r = Ranges{store: r.store[:0]} }

// Edge returns the first byte that is missing.
func (r *Ranges) Edge() sim.Size { return r.edge }

// Islands returns the ranges beyond the edge in order, none touching another.
// They hold until the next Add.
func (r *Ranges) Islands() []Range { return r.store[r.first:] }

// Add puts bytes in the set, and returns how many were new.
func (r *Ranges) Add(bytes Range) (added sim.Size) {
	bytes.Start = max(bytes.Start, r.edge)
	if bytes.Start >= bytes.End {
		return 0
	}
	from := r.first + r.reaching(bytes.Start)
	to, merged := from, bytes
	added = bytes.End - bytes.Start
	for ; to < len(r.store) && r.store[to].Start <= bytes.End; to++ {
		island := r.store[to]
		added -= min(island.End, bytes.End) - max(island.Start, bytes.Start)
		merged = Range{min(merged.Start, island.Start), max(merged.End, island.End)}
	}
	if merged.Start > r.edge {
		r.store = slices.Replace(r.store, from, to, merged)
		return added
	}
	r.edge, r.first = merged.End, to
	if r.first > len(r.store)/2 {
		r.store, r.first = slices.Delete(r.store, 0, r.first), 0
	}
	return added
}

// reaching returns the index of the first island that ends at or after an offset.
func (r *Ranges) reaching(offset sim.Size) int {
	islands := r.Islands()
	return sort.Search(len(islands), func(i int) bool { return islands[i].End >= offset })
}

// Island returns the island that holds a byte, if one does.
func (r *Ranges) Island(offset sim.Size) (island Range, found bool) {
	if i, islands := r.reaching(offset+1), r.Islands(); i < len(islands) && islands[i].Start <= offset {
		return islands[i], true
	}
	return Range{}, false
}

// Gap returns the first missing bytes among the given ones. It is empty if there are none.
func (r *Ranges) Gap(among Range) Range {
	gap := Range{max(among.Start, r.edge), among.End}
	if island, found := r.Island(gap.Start); found {
		gap.Start = island.End
	}
	if i, islands := r.reaching(gap.Start+1), r.Islands(); i < len(islands) {
		gap.End = min(gap.End, islands[i].Start)
	}
	return Range{gap.Start, max(gap.Start, gap.End)}
}

// Len returns the number of bytes.
func (r Range) Len() sim.Size { return r.End - r.Start }
