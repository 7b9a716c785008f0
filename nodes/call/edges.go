package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/path"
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

// wiredOnly reports whether a packet is parity that a proxy keeps off the radios.
func (e edges) wiredOnly(p *framing.Packet) bool { return p.Parity && e.proxied() }

// proxyMakes reports whether a packet is parity that the sender only orders from the proxy beyond its radio.
func (e edges) proxyMakes(p *outgoing) bool { return p.wiredOnly && e.uplink != nil }

// reportedLinks returns the links that feedback tells of.
func (e edges) reportedLinks(route []*links.Config) []*links.Config {
	return route[:len(route)-len(e.segments(route).Beyond)]
}
