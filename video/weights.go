package video

import (
	"slices"

	"github.com/vidsim/vidsim/video/region"
)

// weightsOf returns what each macroblock's error counts for, scaled so that the
// greatest is 1. It is (11.5) of Wang, Kondi, Luthra and Ci (2009).
func weightsOf(r *region.Region, m region.Map) []float64 {
	weights, count := slices.Repeat([]float64{1}, len(m.Inside)), 0
	for _, inside := range m.Inside {
		if inside {
			count++
		}
	}
	if count == 0 || count == len(weights) {
		return weights
	}
	ratio := r.Weight
	if ratio == 0 {
		ratio = r.Importance / float64(count) / ((1 - r.Importance) / float64(len(weights)-count))
	}
	for block, inside := range m.Inside {
		if weights[block] = min(1, 1/ratio); inside {
			weights[block] = min(1, ratio)
		}
	}
	return weights
}
