package call

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/sim"
)

// A Proxy is a node on a flow's route that can change its protection.
type Proxy struct {
	Name string
	// Hop is the index of the link that leaves it. BackHop is that on the way
	// back, or negative if the way back does not pass it.
	Hop, BackHop int
}

// edges are the proxies that work for a flow. Either may be nil.
type edges struct {
	// uplink has radios before it, and downlink after. Between them are none.
	uplink, downlink *Proxy
}

// hasRadio counts a bearer as one.
func hasRadio(route []*links.Config) bool {
	return slices.ContainsFunc(route, (*links.Config).Wireless)
}

func spendsEnergy(route []*links.Config) bool {
	return slices.ContainsFunc(route, func(link *links.Config) bool { return link.Radio != nil })
}

// edgesOf finds a stretch without radios that proxies, or the flow's ends, divide from all the radios.
func (c *Config) edgesOf(route []*links.Config) (best edges) {
	longest := 0
	for from := -1; from < len(c.Proxies); from++ {
		for to := from + 1; to <= len(c.Proxies); to++ {
			var e edges
			if from >= 0 && hasRadio(route[:c.Proxies[from].Hop]) {
				e.uplink = &c.Proxies[from]
			}
			if to < len(c.Proxies) && hasRadio(route[c.Proxies[to].Hop:]) {
				e.downlink = &c.Proxies[to]
			}
			if wired := e.segments(route).Between; !hasRadio(wired) && len(wired) > longest {
				best, longest = e, len(wired)
			}
		}
	}
	return best
}

func (e edges) segments(route []*links.Config) path.Segments {
	from, to := 0, len(route)
	if e.uplink != nil {
		from = e.uplink.Hop
	}
	if e.downlink != nil {
		to = e.downlink.Hop
	}
	return path.Segments{Before: route[:from], Between: route[from:to], Beyond: route[to:]}
}

func (e edges) proxied() bool { return e.uplink != nil || e.downlink != nil }

// proxyTakesRadio reports whether a flow meets its first radio only beyond a proxy, which then answers for it.
func (e edges) proxyTakesRadio() bool { return e.downlink != nil && e.uplink == nil }

// proxyMakes reports whether a packet is parity that the sender only orders from the proxy beyond its radio.
func (e edges) proxyMakes(p *outgoing) bool { return p.wiredOnly && e.uplink != nil }

// reported returns the links that feedback tells of.
func (e edges) reported(route []*links.Config) []*links.Config {
	return route[:len(route)-len(e.segments(route).Beyond)]
}

func (c *Config) codePoints() (points []links.DSCP) {
	for _, class := range c.Classes {
		points = append(points, class.DSCP)
	}
	return points
}

func (c *Config) leastDelay(route []*links.Config) *path.LeastDelay {
	return &path.LeastDelay{Route: route, Classes: c.codePoints()}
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

func deliversErrors(link *links.Config) bool { return link.Radio != nil && link.Bearer == nil }

const radioKnowledge = `a sender knows a radio that is its first link or that a proxy reports on, and any with knowledge = "given"`

func (c *Config) checkRadios(found *problems, route []*links.Config) {
	if len(route) == 0 { // which has mistakes of its own
		return
	}
	choice := slices.ContainsFunc(route, func(link *links.Config) bool { return link.Radio != nil && len(link.Radio.Options()) > 1 })
	e := c.edgesOf(route)
	switch {
	case c.Power > 0 && !spendsEnergy(route):
		found.refuse("energy_budget", "has no use, since only radios spend energy and the route has none")
	case c.Power > 0 && !c.KnowsRadios(route):
		found.refuse("energy_budget", "cannot be kept, since the route has a radio that the sender knows nothing of; "+radioKnowledge)
	case c.UDPLite && hasRadio(route) && !slices.ContainsFunc(route, deliversErrors):
		found.refuse("transport", `"udp-lite" has no use, since a bearer drops every block that has an error`)
	case e.downlink != nil && c.Feedback && e.downlink.BackHop < 0:
		found.refuse("to", fmt.Sprintf("the way back does not pass the proxy %q, which sends the reports; pin the flow with route", e.downlink.Name))
	case choice && len(c.radios(route).Options) == 0 && (!c.FixedCode || !c.FixedPower):
		found.warn("knowledge", "the sender cannot choose among the code rates and powers of a radio on its route; "+radioKnowledge)
	}
	for i, proxy := range c.Proxies {
		if &c.Proxies[i] != e.uplink && &c.Proxies[i] != e.downlink {
			found.warn("to", fmt.Sprintf("the proxy %q only forwards this flow, since it does not stand between its radio and a wired link", proxy.Name))
		}
	}
}
