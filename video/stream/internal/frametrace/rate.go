package frametrace

import (
	"math"

	"github.com/vidsim/vidsim/video/picture"
)

const (
	maxFrameRate = 500
	// Times may be off by these many seconds, if they have decimals or are whole milliseconds.
	fineSlack, coarseSlack = 0.00002, 0.0011
)

// steadyRate returns the plainest frame rate that puts every entry at its time, or zero.
// Each entry's shown is its frame number.
func steadyRate(entries []entry, displayed []int) picture.FrameRate {
	first, last := entries[displayed[0]], entries[displayed[len(displayed)-1]]
	mean := float64(last.shown-first.shown) / (last.seconds - first.seconds)
	if !(mean >= 0.001 && mean <= maxFrameRate) {
		return picture.FrameRate{}
	}
	fits := func(rate picture.FrameRate, slack float64) bool {
		for _, e := range entries {
			if math.Abs(float64(e.shown-first.shown)/rate.PerSecond()-(e.seconds-first.seconds)) > slack {
				return false
			}
		}
		return true
	}
	nearest := func(seconds, step int) picture.FrameRate {
		return picture.FrameRate{Frames: step * max(1, int(math.Round(mean*float64(seconds)/float64(step)))), Seconds: seconds}
	}
	ntsc := nearest(1001, 1000)
	// In a short trace it is within a millisecond of a whole rate.
	if fits(ntsc, fineSlack) && !fits(nearest(1, 1), fineSlack) {
		return ntsc
	}
	for _, rate := range []picture.FrameRate{nearest(1, 1), ntsc, nearest(2, 1), nearest(1000, 1), nearest(1_000_000, 1)} {
		if fits(rate, coarseSlack) {
			return rate
		}
	}
	return picture.FrameRate{}
}
