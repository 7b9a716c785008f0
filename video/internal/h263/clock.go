package h263

import (
	"math"

	"github.com/vidsim/vidsim/video/picture"
)

// A clock ticks 1,800,000 / (divisor * factor) times a second (5.1.7). Temporal
// references count its ticks.
type clock struct {
	divisor int // 1 to maxDivisor
	factor  int // 1000 or 1001
}

const (
	clockBase  = 1_800_000
	maxDivisor = 127
)

// standardClock, at 29.97 Hz, is the only one that baseline headers have.
var standardClock = clock{divisor: 60, factor: 1001}

func (c clock) perSecond() float64 { return clockBase / float64(c.divisor*c.factor) }

// nearestClock returns the clock closest to a frame rate or, for rates below
// the slowest clock, to the smallest multiple that is fast enough.
func nearestClock(rate picture.FrameRate) clock {
	slowest := clock{divisor: maxDivisor, factor: 1001}.perSecond()
	wanted := rate.PerSecond() * math.Ceil(slowest/rate.PerSecond())
	best := standardClock
	for divisor := 1; divisor <= maxDivisor; divisor++ {
		for _, c := range [2]clock{{divisor, 1000}, {divisor, 1001}} {
			if math.Abs(c.perSecond()-wanted) < math.Abs(best.perSecond()-wanted) {
				best = c
			}
		}
	}
	return best
}

// ticks returns when frame n is captured. No two frames may share a tick, so
// frames that come faster than the clock take one each.
func (c clock) ticks(rate picture.FrameRate, n int) int {
	return max(n, int(math.Round(float64(n)*c.perSecond()/rate.PerSecond())))
}
