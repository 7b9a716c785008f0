package source

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

var errPastSpan = errors.New("it lies beyond the span for which the clip was opened")

// A timeline says when the stored frames of a clip were captured.
type timeline struct {
	rate  picture.FrameRate
	count int
	// times is nil if frames are evenly spaced at rate. Otherwise it holds the
	// time of each, and last the time at which the clip starts again.
	times []sim.Time
	// partial means that the file goes on, so that looping would be wrong.
	partial bool
}

// nearest returns the stored frame closest in time to frame n at the given
// rate. A tie goes to the later one.
func (t *timeline) nearest(n int, rate picture.FrameRate) (int, error) {
	if n < 0 || float64(n) > sim.Never.Seconds()*rate.PerSecond() {
		return 0, errors.New("it lies outside simulated time")
	}
	var frame uint64
	if t.times == nil {
		frame = resample(uint64(n), rate, t.rate)
	} else {
		frame = t.search(rate.Start(n))
	}
	if t.partial && frame >= uint64(t.count) {
		return 0, errPastSpan
	}
	return int(frame % uint64(t.count)), nil
}

// resample converts a frame number between rates exactly, in 128 bits.
func resample(n uint64, from, to picture.FrameRate) uint64 {
	divisor := uint64(from.Frames) * uint64(to.Seconds)
	high, low := bits.Mul64(n, uint64(from.Seconds)*uint64(to.Frames))
	quotient, remainder := bits.Div64(high, low, divisor)
	if 2*remainder >= divisor {
		quotient++
	}
	return quotient
}

// search returns the frame nearest to a time, counting on through loops.
func (t *timeline) search(at sim.Time) uint64 {
	length := t.times[t.count]
	loops, within := at/length, at%length
	frame, _ := slices.BinarySearch(t.times, within)
	if frame > 0 && within-t.times[frame-1] < t.times[frame]-within {
		frame--
	}
	return uint64(loops)*uint64(t.count) + uint64(frame)
}

// timelineOf believes a video's declared rate if every frame lies nearest to
// its own beat. Otherwise the rate varies, and the usual interval stands for it.
func timelineOf(video ffmpeg.Video) timeline {
	t := timeline{rate: video.FrameRate, count: len(video.Times), partial: video.Partial}
	if yuv.CheckRate(t.rate) == nil && keepsBeat(video.Times, t.rate) {
		return t
	}
	if t.count == 1 {
		t.rate = defaultRate
		return t
	}
	interval := medianInterval(video.Times)
	t.rate = tidyRate(1/interval.Seconds(), video.FrameRate)
	if yuv.CheckRate(t.rate) != nil || !keepsBeat(video.Times, t.rate) {
		t.times = append(slices.Clip(video.Times), video.Times[t.count-1]+interval)
	}
	return t
}

func keepsBeat(times []sim.Time, rate picture.FrameRate) bool {
	for frame, at := range times {
		if math.Abs(at.Seconds()*rate.PerSecond()-float64(frame)) >= 0.5 {
			return false
		}
	}
	return true
}

func medianInterval(times []sim.Time) sim.Time {
	intervals := make([]sim.Time, len(times)-1)
	for i := range intervals {
		intervals[i] = times[i+1] - times[i]
	}
	slices.Sort(intervals)
	return intervals[(len(intervals)-1)/2]
}

// tidyRate turns a measured rate into the declared one, or else a whole
// number, if that is as near as jitter and rounded timestamps would leave it.
func tidyRate(measured float64, declared picture.FrameRate) picture.FrameRate {
	const tolerance = 0.03
	for _, rate := range []picture.FrameRate{declared, {Frames: int(math.Round(measured)), Seconds: 1}} {
		if math.Abs(rate.PerSecond()/measured-1) <= tolerance {
			return rate
		}
	}
	return picture.FrameRate{Frames: int(math.Round(1000 * measured)), Seconds: 1000}
}
