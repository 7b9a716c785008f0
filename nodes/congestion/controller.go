package congestion

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// A law is what sets one of this package's controllers apart from the others.
type law interface {
	// adjust returns the rate that follows a report with news.
	adjust(rate sim.Rate, feedback *Feedback) sim.Rate
}

// How long a controller waits to hear of an arrival before it halves its rate.
const (
	firstPatience = 2 * sim.Second
	leastPatience = 250 * sim.Millisecond
)

// A controller keeps a law's rate within limits, and halves it again and again
// while nothing is heard to arrive, whichever direction has failed (RFC 5348, 4.4).
type controller struct {
	Limits
	law  law
	rate sim.Rate

	started bool
	// halveAt is when patience runs out.
	halveAt, patience sim.Time
	// heard is when the last arrival was reported, and gap the usual time between such reports.
	heard, gap sim.Time
}

func newController(limits Limits, law law) *controller {
	return &controller{Limits: limits, law: law, rate: limits.Start, patience: firstPatience}
}

func (c *controller) Observe(f *Feedback) {
	if len(f.Packets) == 0 {
		return
	}
	c.rate = min(max(c.law.adjust(c.Rate(f.Now), f), c.Min), c.Max)
	if !slices.ContainsFunc(f.Packets, func(p Packet) bool { return !p.Lost() }) {
		return
	}
	// Rare reports or rare frames must not pass for an outage.
	if gap := min(f.Now-c.heard, c.patience); c.gap == 0 {
		c.gap = gap
	} else {
		c.gap += (gap - c.gap) / 8
	}
	c.patience = max(4*f.RoundTrip, 4*c.gap, leastPatience)
	c.heard, c.halveAt = f.Now, f.Now+c.patience
}

func (c *controller) Rate(now sim.Time) sim.Rate {
	if !c.started {
		c.started, c.heard, c.halveAt = true, now, now+c.patience
	}
	if now >= c.halveAt {
		halvings := 1 + (now-c.halveAt)/c.patience
		c.rate = max(c.Min, c.rate*sim.Rate(math.Exp2(-float64(halvings))))
		c.halveAt += halvings * c.patience
	}
	return c.rate
}
