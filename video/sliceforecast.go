package video

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
)

// A sliceForecast says what packets the optimizer's GOBs will become as slices, from what recent pictures of one type did.
type sliceForecast struct {
	h263.Slicing
	groups float64
	// Running means: the slices of a picture, their bytes for each that was planned, their
	// units, the bytes of a full one, and the longest unit as a multiple of the mean.
	slices, growth, units, full, longest float64
	seen                                 float64
}

// usualFill is about how full a slice gets before a macroblock does not fit.
const usualFill = 0.85

func newSliceForecast(slicing h263.Slicing, gobs int) sliceForecast {
	f := sliceForecast{Slicing: slicing, groups: 1, growth: 1, units: 1, full: usualFill * float64(slicing.Bytes), longest: 1 / usualFill}
	if slicing.Dispersed {
		f.groups = 2
	}
	if slicing.Partitioned {
		f.units = 2
	}
	if f.slices = f.groups; slicing.Bytes < int(WholePicture) {
		f.slices *= float64(gobs)
	}
	return f
}

// bundles returns how many runs of GOBs are each about as tall as a slice.
func (f *sliceForecast) bundles(gobs int) int {
	return min(max(int(math.Round(f.slices/f.groups)), 1), gobs)
}

// packets returns how many units a picture has.
func (f *sliceForecast) packets() int { return int(math.Round(f.slices * f.units)) }

// cutting describes each of some bundles.
func (f *sliceForecast) cutting(bundles int) optimize.Cutting {
	return optimize.Cutting{
		Growth: f.growth, Least: f.groups * f.units / float64(bundles), Size: f.full / f.units,
		Longest: f.longest, Most: sim.Size(f.Bytes),
	}
}

// learn takes in the slices that some planned bytes became.
func (f *sliceForecast) learn(planned sim.Size, slices []h263.Slice) {
	const memory = 4
	f.seen = min(f.seen+1, memory)
	follow := func(mean *float64, sample float64) { *mean += (sample - *mean) / f.seen }
	var bytes, units, longest float64
	for i := range slices {
		for _, part := range slices[i].Parts {
			if size := float64(len(part)); size > 0 {
				bytes, units, longest = bytes+size, units+1, max(longest, size)
			}
		}
	}
	count := float64(len(slices))
	follow(&f.slices, count)
	follow(&f.growth, bytes/float64(planned))
	follow(&f.units, units/count)
	follow(&f.longest, longest*units/bytes)
	if count > 2*f.groups { // the last of each group is half full
		follow(&f.full, bytes/(count-f.groups/2))
	}
}
