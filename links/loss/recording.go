package loss

import (
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// A Recording is a links.ReplayModel: a Pattern with a delay for each packet that it does not lose.
type Recording struct {
	Pattern
	delays []sim.Time
	// sorted holds the delays of those that arrived.
	sorted []sim.Time
}

// NewRecording takes the delays of one or more packets, with sim.Never for each that was lost.
func NewRecording(delays []sim.Time) Recording {
	r := Recording{Pattern: Pattern{Lost: make([]bool, len(delays))}, delays: make([]sim.Time, len(delays))}
	for i, delay := range delays {
		if r.Lost[i] = delay == sim.Never; !r.Lost[i] {
			r.delays[i], r.sorted = delay, append(r.sorted, delay)
		}
	}
	if slices.Sort(r.sorted); r.sorted == nil {
		r.sorted = []sim.Time{0}
	}
	return r
}

// NewReplay returns the recording at its offset.
func (r Recording) NewReplay(random *rand.Rand) links.Replay { return replay{r.play(random), r.delays} }

// LeastDelay is zero if no packet arrived.
func (r Recording) LeastDelay() sim.Time { return r.sorted[0] }

// MostDelay is zero if no packet arrived.
func (r Recording) MostDelay() sim.Time { return r.sorted[len(r.sorted)-1] }

// CDF returns the share of arriving packets whose delay exceeds the least by no more than the given time.
func (r Recording) CDF(excess sim.Time) float64 {
	within := sort.Search(len(r.sorted), func(i int) bool { return r.sorted[i]-r.sorted[0] > excess })
	return float64(within) / float64(len(r.sorted))
}

type replay struct {
	*playback
	delays []sim.Time
}

func (r replay) Next() (delay sim.Time, lost bool) {
	entry := r.advance()
	return r.delays[entry], r.lost[entry]
}
