package spec

import (
	"slices"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
)

type adaptation struct{ code, power bool }

var adaptations = oneOf([]option[adaptation]{
	{"both", adaptation{true, true}}, {"code", adaptation{code: true}}, {"power", adaptation{power: true}}, {"none", adaptation{}},
}...)

// readRadioUse reads how a video or stream flow uses the radios on its route.
func readRadioUse(f *flow, c *call.Config, usual adaptation) {
	if c.Transport != nil {
		usual = adaptation{}
	}
	adapt := optional(f.table, "adapt", adaptations, usual)
	c.FixedCode, c.FixedPower = !adapt.code, !adapt.power
	c.Power = optional(f.table, "energy_budget", orNone(parsed(quantity.Power), 0), 0)
	if f.Group == nil {
		c.Proxies = f.proxies()
	}
}

// proxies returns those that the flow passes through.
func (f *flow) proxies() (proxies []call.Proxy) {
	for i := 1; i < len(f.route); i++ {
		if name := f.route[i-1].To(); f.simulation.Topology.IsProxy(name) {
			_, back, _ := f.simulation.Topology.Routes(f.Flow)
			backHop := slices.IndexFunc(back, func(hop nodes.Hop) bool { return hop.To() == name })
			if backHop >= 0 {
				backHop++
			}
			proxies = append(proxies, call.Proxy{Name: name, Hop: i, BackHop: backHop})
		}
	}
	return proxies
}
