package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
)

// hasRadio counts a bearer as one.
func hasRadio(route []*links.Config) bool {
	return slices.ContainsFunc(route, (*links.Config).Wireless)
}

func spendsEnergy(route []*links.Config) bool {
	return slices.ContainsFunc(route, func(link *links.Config) bool { return link.Radio != nil })
}

// knownRadios returns the links whose radios the sender knows the state of, and
// whether there are others. A learning sender knows its own, and those that a proxy reports on.
func (c *Config) knownRadios(route []*links.Config) (known path.Segments, others bool) {
	if c.Transport != nil { // which stands between the radios' losses and its own
		return known, hasRadio(route)
	}
	e := c.edgesOf(route)
	known = e.segments(route)
	if c.KnowledgeGiven || e.proxied() && c.Feedback {
		return known, false
	}
	if e.uplink != nil {
		return path.Segments{Before: route[:1]}, hasRadio(route[1:])
	}
	return path.Segments{Between: route[:min(1, len(route))]}, hasRadio(route[min(1, len(route)):])
}

func (c *Config) radios(route []*links.Config) *path.Radios {
	known, _ := c.knownRadios(route)
	return path.NewRadios(known, c.codePoints(), path.RadioSettings{
		AdaptCode: !c.FixedCode, AdaptPower: !c.FixedPower, Exposes: c.UDPLite, Learned: !c.KnowledgeGiven,
		Attempts: c.attemptLimits(), Header: c.compressible(), Within: c.timeForBearers(route),
	})
}

// compressible returns the bytes of each packet that a bearer can compress, which it does only for UDP.
func (c *Config) compressible() sim.Size {
	if c.Transport != nil {
		return 0
	}
	return c.Header
}

// timeForBearers returns how long a packet can spend in bearers and be in time,
// if it leaves the sender halfway through its frame.
func (c *Config) timeForBearers(route []*links.Config) sim.Time {
	t, err := newTimetable(c, 0)
	if err != nil { // which the check reports
		return 0
	}
	left := t.Horizon() + t.Grace - t.Period/2 - c.leastDelay(route).At(0)
	for _, link := range route {
		if link.Bearer != nil {
			left += link.Bearer.Interval // which the least delay includes
		}
	}
	return max(left, sim.Nanosecond)
}

// KnowsRadios reports whether a route has radios, and the sender can tell what energy it spends on all of them.
func (c Config) KnowsRadios(route []*links.Config) bool {
	return spendsEnergy(route) && !c.missesRadios(route)
}

func (c *Config) missesRadios(route []*links.Config) bool {
	_, others := c.knownRadios(route)
	return others
}

// ladders groups the indices of the radio choices that differ only in power.
func ladders(options []path.Radio) (groups [][]int) {
	for i, option := range options {
		at := slices.IndexFunc(groups, func(group []int) bool {
			first := &options[group[0]]
			return first.Code == option.Code && first.Choice.Attempts == option.Choice.Attempts
		})
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], i)
	}
	return groups
}
