package results

import (
	"math"
	"math/bits"

	"github.com/vidsim/vidsim/sim"
)

const (
	precisionBits = 9
	binsPerOctave = 1 << precisionBits
)

// Delays collects a distribution of times in memory that does not grow with
// their number. The mean is exact, and quantiles are within 0.1%. The zero
// value is empty.
type Delays struct {
	octaves           []*[binsPerOctave]int64
	count             int64
	totalMs           float64
	shortest, longest sim.Time
}

// Add records one delay, which is not negative.
func (d *Delays) Add(delay sim.Time) {
	if d.count == 0 || delay < d.shortest {
		d.shortest = delay
	}
	d.longest = max(d.longest, delay)
	d.count++
	d.totalMs += delay.Milliseconds()

	octave := bits.Len64(uint64(delay) >> precisionBits)
	d.bins(octave)[delay>>max(0, octave-1)&(binsPerOctave-1)]++
}

// Include records all the delays of another.
func (d *Delays) Include(other *Delays) {
	if d.count == 0 || other.count > 0 && other.shortest < d.shortest {
		d.shortest = other.shortest
	}
	d.longest, d.count, d.totalMs = max(d.longest, other.longest), d.count+other.count, d.totalMs+other.totalMs
	for octave, bins := range other.octaves {
		for i := 0; bins != nil && i < binsPerOctave; i++ {
			d.bins(octave)[i] += bins[i]
		}
	}
}

func (d *Delays) bins(octave int) *[binsPerOctave]int64 {
	for len(d.octaves) <= octave {
		d.octaves = append(d.octaves, nil)
	}
	if d.octaves[octave] == nil {
		d.octaves[octave] = new([binsPerOctave]int64)
	}
	return d.octaves[octave]
}

// MeanMs returns the mean in milliseconds, or NaN if there are no delays.
func (d *Delays) MeanMs() float64 { return d.totalMs / float64(d.count) }

// QuantileMs returns, in milliseconds, the shortest delay that the given share
// of delays do not exceed, or NaN if there are none.
func (d *Delays) QuantileMs(share float64) float64 {
	// A product that should be whole, such as 0.07 times 100, can round to just above.
	const belowRounding = 1 - 1e-15
	remaining := max(1, int64(math.Ceil(share*float64(d.count)*belowRounding)))
	for octave, bins := range d.octaves {
		if bins == nil {
			continue
		}
		for bin, count := range bins {
			if remaining -= count; remaining <= 0 {
				return min(max(binMiddle(octave, bin), d.shortest), d.longest).Milliseconds()
			}
		}
	}
	return math.NaN()
}

func binMiddle(octave, bin int) sim.Time {
	if octave == 0 {
		return sim.Time(bin)
	}
	width := sim.Time(1) << (octave - 1)
	return sim.Time(binsPerOctave+bin)*width + width/2
}
