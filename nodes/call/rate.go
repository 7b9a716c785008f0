package call

import (
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
)

// A pacer sets the flow's own rate, which is zero if it has none.
type pacer interface {
	rate(now sim.Time) sim.Rate
	// reported follows each report.
	reported(now sim.Time)
}

func newPacer(c *Config, tracker *path.Tracker) pacer {
	if c.Congestion == nil {
		return scheduledRate{first: c.Rate, changes: c.Schedule}
	}
	return controlledRate{controller: c.Congestion.NewController(c.Limits), limits: c.Limits, tracker: tracker}
}

type scheduledRate struct {
	first   sim.Rate
	changes []RateChange
}

func (s scheduledRate) rate(now sim.Time) sim.Rate {
	rate := s.first
	for _, change := range s.changes {
		if change.At <= now {
			rate = change.Rate
		}
	}
	return rate
}

func (scheduledRate) reported(sim.Time) {}

type controlledRate struct {
	controller congestion.Controller
	limits     congestion.Limits
	tracker    *path.Tracker
}

func (c controlledRate) rate(now sim.Time) sim.Rate {
	if rate := c.controller.Rate(now); rate > c.limits.Min { // which a rate that is not a number is not
		return min(rate, c.limits.Max)
	}
	return c.limits.Min
}

func (c controlledRate) reported(now sim.Time) { c.controller.Observe(c.tracker.News(now)) }

// startRate returns the flow's own rate at first, or zero if it has none.
func (c *Config) startRate() sim.Rate {
	if c.Congestion != nil {
		return c.Limits.Start
	}
	return c.Rate
}

// highestRate returns the most that the flow ever sends at.
func (c *Config) highestRate() (highest sim.Rate) {
	rate := c.Rate
	if c.Congestion != nil {
		rate = c.Limits.Max
	}
	for _, class := range c.Classes {
		highest = max(highest, pace(rate, class))
		for _, change := range c.Schedule {
			highest = max(highest, pace(change.Rate, class))
		}
	}
	return unlimitedIfZero(highest)
}

// pace returns the rate at which a flow sends in a class, or zero if neither has one.
func pace(flow sim.Rate, class links.Class) sim.Rate {
	if flow == 0 || class.Rate == 0 {
		return max(flow, class.Rate)
	}
	return min(flow, class.Rate)
}

// unlimitedIfZero is for a stream with no rate, whose packets leave as soon as their frame does.
func unlimitedIfZero(rate sim.Rate) sim.Rate {
	if rate == 0 {
		return sim.Rate(math.Inf(1))
	}
	return rate
}
