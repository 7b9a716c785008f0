package results

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A Histogram counts times in bins that end at round values: each 0.1 ms up to
// 10 ms, and from there at three significant digits but no finer than 1 ms.
// It lists the bins that are not empty, in order.
type Histogram []Bin

// A Bin counts the times above the round value before UpTo, and not above UpTo.
type Bin struct {
	UpTo  sim.Time
	Count int64
}

// Add counts one time.
func (h *Histogram) Add(t sim.Time) {
	width := 100 * sim.Microsecond
	if t > 10*sim.Millisecond {
		for width = sim.Millisecond; t > 1000*width; {
			width *= 10
		}
	}
	h.add(Bin{UpTo: (t + width - 1) / width * width, Count: 1})
}

func (h *Histogram) merge(other Histogram) {
	for _, bin := range other {
		h.add(bin)
	}
}

func (h *Histogram) add(bin Bin) {
	i, found := slices.BinarySearchFunc(*h, bin, func(a, b Bin) int { return cmp.Compare(a.UpTo, b.UpTo) })
	if found {
		(*h)[i].Count += bin.Count
	} else {
		*h = slices.Insert(*h, i, bin)
	}
}

// Within counts the times not above a limit. It is exact at round values.
func (h Histogram) Within(limit sim.Time) (count int64) {
	for _, bin := range h {
		if bin.UpTo <= limit {
			count += bin.Count
		}
	}
	return count
}
