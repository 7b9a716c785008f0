// Package shape fits a stored stream to the rate at which it can be sent.
package shape

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A Frame is one of those ahead, in sending order.
type Frame struct {
	// It can be sent from Ready, takes Time, and must have left by Latest.
	Ready, Time, Latest sim.Time
	// Rank orders the frames from the last to be dropped to the first.
	Rank Rank
	// Parents lie so many frames back.
	Parents []int
	// Orphan says that it has a parent before the first frame that was dropped.
	Orphan bool
}

// A Rank is a frame's type, and then its place since the last I frame.
type Rank struct{ Type, Depth int }

// Fits reports whether all frames leave in time from a buffer that is busy until free.
func Fits(ahead []Frame, free sim.Time) bool { return fits(ahead, free, nil) }

// fits is for the frames that are kept, or all if that is nil.
func fits(ahead []Frame, free sim.Time, kept []bool) bool {
	for i := range ahead {
		if f := &ahead[i]; kept == nil || kept[i] {
			if free = max(free, f.Ready) + f.Time; free > f.Latest {
				return false
			}
		}
	}
	return true
}

// A Dropper decides which frames to leave out. The zero value is ready.
type Dropper struct {
	order []int
	// A frame is neither until its turn has come.
	kept, dropped []bool
}

// Keeps reports whether to send the first of the frames ahead. It takes them
// by rank, and keeps each whose parents are kept and that makes none late.
func (d *Dropper) Keeps(ahead []Frame, free sim.Time) bool {
	if ahead[0].Orphan || Fits(ahead, free) {
		return !ahead[0].Orphan
	}
	d.order, d.kept, d.dropped = d.order[:0], d.kept[:0], d.dropped[:0]
	for i := range ahead {
		d.order, d.kept, d.dropped = append(d.order, i), append(d.kept, false), append(d.dropped, false)
	}
	slices.SortStableFunc(d.order, func(a, b int) int {
		return cmp.Or(cmp.Compare(ahead[a].Rank.Type, ahead[b].Rank.Type), cmp.Compare(ahead[a].Rank.Depth, ahead[b].Rank.Depth))
	})
	for _, i := range d.order {
		// A parent of a later rank is given the benefit of the doubt.
		orphan := ahead[i].Orphan || slices.ContainsFunc(ahead[i].Parents, func(back int) bool { return back <= i && d.dropped[i-back] })
		if d.kept[i] = !orphan; d.kept[i] {
			d.kept[i] = fits(ahead, free, d.kept)
		}
		if d.dropped[i] = !d.kept[i]; i == 0 {
			break
		}
	}
	return d.kept[0]
}

// Share returns the part of its size that each frame ahead can keep, if they
// are to leave the buffer no further behind than backlog. It is at most 1.
func Share(ahead []Frame, free, end, backlog sim.Time) float64 {
	var needed sim.Time
	for i := range ahead {
		needed += ahead[i].Time
	}
	available := end + backlog - max(free, ahead[0].Ready)
	first := float64(ahead[0].Latest-max(free, ahead[0].Ready)) / float64(max(ahead[0].Time, 1))
	return max(0, min(1, first, float64(available)/float64(max(needed, 1))))
}
