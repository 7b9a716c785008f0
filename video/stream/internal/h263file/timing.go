package h263file

import (
	"fmt"
	"math"
	"math/big"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// setTiming finds the frame rate from each frame's time in ticks of the picture clock.
func setTiming(index *coded.Index, h h263.Header, ticks []int64) {
	steps := len(ticks) - 1
	span := ticks[steps]
	if span == 0 {
		return
	}
	if isEven(ticks) {
		index.FrameRate = reduced(h.Clock.Frames, h.Clock.Seconds*int(ticks[1]))
		if ticks[1] == 1 && (!h.CustomClock || !isUsual(index.FrameRate)) {
			index.Warnings = append(index.Warnings, fmt.Sprintf(
				"the headers say %.2f frames a second, as they also would for video faster than their clock; if the true rate differs, give it",
				index.FrameRate.PerSecond()))
		}
		return
	}
	// Encoders take the nearest tick, or the one before.
	for _, slack := range [][2]float64{{0.5, 0.5}, {0, 1}, {1, 1}} {
		if low, high := steadyRates(ticks, h.Clock.PerSecond(), slack[0], slack[1]); low <= high && !math.IsInf(high, 1) {
			index.FrameRate = simplest(low, high)
			return
		}
	}
	mean := h.Clock.PerSecond() * float64(steps) / float64(span)
	index.FrameRate = simplest(mean*(1-1e-4), mean*(1+1e-4))
	index.Times = make([]sim.Time, len(ticks))
	for n, tick := range ticks {
		index.Times[n] = h.Clock.Start(int(tick))
	}
	index.Warnings = append(index.Warnings, "the frames are unevenly spaced in time, so the frame rate is their mean")
}

// isUsual tells a clock that was chosen for its own sake from the nearest to some other rate.
func isUsual(clock picture.FrameRate) bool { return clock.Seconds == 1 || clock.Seconds == 1001 }

func isEven(ticks []int64) bool {
	for n, tick := range ticks {
		if tick != int64(n)*ticks[1] {
			return false
		}
	}
	return true
}

// steadyRates returns the range of frame rates at which no frame is captured
// more than early before its tick, or more than late after it.
func steadyRates(ticks []int64, clock, early, late float64) (low, high float64) {
	high = math.Inf(1)
	for n := 1; n < len(ticks); n++ {
		low = max(low, clock*float64(n)/(float64(ticks[n])+late))
		high = min(high, clock*float64(n)/max(float64(ticks[n])-early, 0))
	}
	return low, high
}

// simplest returns a rate in a range: a whole number, or one slowed by
// 1000/1001 as in television, or else the fraction with the least denominator.
func simplest(low, high float64) picture.FrameRate {
	const mostSeconds = 1 << 16
	middle := (low + high) / 2
	fits := func(r picture.FrameRate) bool { return r.PerSecond() >= low && r.PerSecond() <= high }
	over := func(seconds int) picture.FrameRate {
		return picture.FrameRate{Frames: int(min(max(math.Round(middle*float64(seconds)), 1), math.MaxInt32)), Seconds: seconds}
	}
	rate := over(1)
	if television := (picture.FrameRate{Frames: 1000 * min(rate.Frames, 1000), Seconds: 1001}); !fits(rate) && fits(television) {
		rate = television
	}
	for seconds := 2; !fits(rate) && seconds <= mostSeconds; seconds++ {
		rate = over(seconds)
	}
	return reduced(rate.Frames, rate.Seconds)
}

func reduced(frames, seconds int) picture.FrameRate {
	r := big.NewRat(int64(frames), int64(seconds))
	return picture.FrameRate{Frames: int(r.Num().Int64()), Seconds: int(r.Denom().Int64())}
}
