package results

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// plus adds other to d, which may be nil, and returns the sum. The sum shares
// no memory with other. Its causes run from most packets to fewest.
func (d *Deadlines) plus(other *Deadlines) *Deadlines {
	d = cmp.Or(d, new(Deadlines))
	d.Deadline = other.Deadline
	d.Packets += other.Packets
	d.Arrived.add(other.Arrived)
	d.Late.add(other.Late)
	d.Needed.merge(other.Needed)
	for _, cause := range other.Missing {
		sameCause := func(c Cause) bool { return c.Fate == cause.Fate && c.Place == cause.Place }
		entry(&d.Missing, sameCause, Cause{Fate: cause.Fate, Place: cause.Place}).Packets += cause.Packets
	}
	slices.SortFunc(d.Missing, func(a, b Cause) int {
		return cmp.Or(cmp.Compare(b.Packets, a.Packets), cmp.Compare(a.Fate, b.Fate), cmp.Compare(a.Place, b.Place))
	})
	for _, burst := range other.Bursts {
		entry(&d.Bursts, func(b Burst) bool { return b.Length == burst.Length }, Burst{Length: burst.Length}).Count += burst.Count
	}
	slices.SortFunc(d.Bursts, func(a, b Burst) int { return cmp.Compare(a.Length, b.Length) })
	for _, class := range other.Classes {
		sum := entry(&d.Classes, func(c ClassDelays) bool { return c.Class == class.Class }, ClassDelays{Class: class.Class})
		sum.Sent += class.Sent
		sum.Delays.merge(class.Delays)
	}
	return d
}

// entry finds an item in a list, to which it adds blank if there is none.
func entry[T any](list *[]T, is func(T) bool, blank T) *T {
	i := slices.IndexFunc(*list, is)
	if i < 0 {
		i, *list = len(*list), append(*list, blank)
	}
	return &(*list)[i]
}

func (s *Split) add(other Split) {
	s.Packets += other.Packets
	next := 0 // a part that only some runs have goes after the one it follows there
	for _, part := range other.Parts {
		at := slices.IndexFunc(s.Parts, func(p Part) bool { return p.Stage == part.Stage && p.Link == part.Link })
		if at < 0 {
			at, s.Parts = next, slices.Insert(s.Parts, next, Part{Stage: part.Stage, Link: part.Link})
		}
		s.Parts[at].add(part)
		next = at + 1
	}
}

func (p *Part) add(other Part) {
	fits := min(other.Time, sim.Never-p.Time)
	p.Time += fits
	p.excessMs += other.excessMs + (other.Time - fits).Milliseconds()
}
