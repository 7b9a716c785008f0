package links

import (
	"errors"
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// chanceSize is what Mahimahi sends at each line of a trace.
const chanceSize sim.Size = 1504

// A Trace is a link's capacity as Mahimahi records it: the times of its
// chances to send 1504 bytes. It repeats, with its last time as the period.
type Trace struct {
	chances []sim.Time
}

// NewTrace returns the trace of the given times, which it keeps.
func NewTrace(chances []sim.Time) (*Trace, error) {
	switch {
	case len(chances) == 0 || chances[len(chances)-1] <= 0:
		return nil, errors.New("a trace must end later than time 0, since its last time is its period")
	case chances[0] < 0 || !slices.IsSorted(chances):
		return nil, errors.New("the times of a trace cannot be negative or go back")
	}
	return &Trace{chances}, nil
}

// Period returns the time after which the trace repeats.
func (t *Trace) Period() sim.Time { return t.chances[len(t.chances)-1] }

// MeanRate returns the capacity over a period.
func (t *Trace) MeanRate() sim.Rate { return (sim.Size(len(t.chances)) * chanceSize).Over(t.Period()) }

// time returns when a chance comes, counting from 0 through all repeats.
func (t *Trace) time(chance int64) sim.Time {
	count := int64(len(t.chances))
	return sim.Time(chance/count)*t.Period() + t.chances[chance%count]
}

// before counts the chances earlier than a time.
func (t *Trace) before(at sim.Time) int64 {
	// The end of a period belongs to that period, whose last chance is then.
	periods := max(0, at-1) / t.Period()
	within, _ := slices.BinarySearch(t.chances, at-periods*t.Period())
	return int64(periods)*int64(len(t.chances)) + int64(within)
}

// traced is the transmitter of a link with a trace. Packets share a chance or span several, and
// bytes for which no packet is waiting are lost.
type traced struct {
	config *Config
	trace  *Trace
	chance int64    // the first that has bytes left
	used   sim.Size // of that chance
}

func (r *traced) ready(now sim.Time) sim.Time {
	for {
		at := r.trace.time(r.chance)
		if now = r.config.resumes(max(now, at)); now == at || now >= sim.Never {
			return now
		}
		r.chance, r.used = r.trace.before(now), 0
	}
}

func (r *traced) transmit(bits float64, now sim.Time) sim.Time {
	for left := sim.Size(math.Ceil(bits / 8)); left > 0; {
		now = r.ready(now)
		sent := min(left, chanceSize-r.used)
		left -= sent
		if r.used += sent; r.used == chanceSize {
			r.chance, r.used = r.chance+1, 0
		}
	}
	return now
}

func (r *traced) capacity(_ *Config, from, to sim.Time) float64 {
	return float64(r.trace.before(to)-r.trace.before(from)) * chanceSize.Bits()
}
