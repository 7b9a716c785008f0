package meter

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// SlidingWindow is the time-sliding-window marker of RFC 2859. It estimates
// the rate over about a Window, and colours packets at random so that the part
// above Committed is yellow and the part above Peak is red.
type SlidingWindow struct {
	Committed, Peak sim.Rate
	Window          sim.Time
}

// NewMeter returns a meter whose estimate starts at the committed rate.
func (s SlidingWindow) NewMeter(random *rand.Rand) links.Meter {
	return &slidingWindow{SlidingWindow: s, random: random, estimate: s.Committed}
}

type slidingWindow struct {
	SlidingWindow
	random   *rand.Rand
	estimate sim.Rate
	updated  sim.Time
}

func (m *slidingWindow) Colour(size sim.Size, has links.Colour, now sim.Time) links.Colour {
	bits := float64(m.estimate)*m.Window.Seconds() + size.Bits()
	m.estimate, m.updated = sim.Rate(bits/(now-m.updated+m.Window).Seconds()), now
	switch slice := m.estimate * sim.Rate(m.random.Float64()); {
	case slice >= m.Peak:
		return links.Red
	case slice >= m.Committed:
		return max(has, links.Yellow)
	}
	return has
}
