package call

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/links"
)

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
