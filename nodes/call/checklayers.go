package call

import (
	"fmt"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// checkLayers refuses what two layers cannot be combined with.
func (c *Config) checkLayers(found *problems) {
	switch {
	case !c.Coding.Layered():
	case c.Coding.Quantizer > 0 && c.Coding.Layers.Kind != video.FineLayers:
		found.refuse("layers", `the optimizer codes an SNR layer, but a fixed quantizer turns it off; remove one of the two, or use kind = "fine"`)
	case c.Coding.SliceSize > 0 || c.Coding.Dispersed || c.Coding.Partitioned:
		found.refuse("layers", "both layers are coded and concealed in whole GOBs; remove this, or slice_size, ordering and partitions")
	case c.Coding.Parity.Scheme == video.SpreadGOBs:
		found.refuse("fec", "this scheme spreads a frame over shared packets, from which the base layer could not be had alone; use scheme 1 with layers")
	case c.UDPLite:
		found.refuse("transport", `a GOB's own header says which layer it is of, and bit errors could change that; use "udp" with layers`)
	case c.Coding.Layers.BaseRate > 0 && c.Coding.Layers.BaseRate >= c.highestRate():
		found.refuse("layers", fmt.Sprintf("a base_rate of %v leaves the enhancement layer nothing of %v; lower it, or raise the flow's rate",
			c.Coding.Layers.BaseRate, c.highestRate()))
	}
}

// checkLayerRoom warns of a layer that its empty packets, which take the least rate, would overrun.
func (c *Config) checkLayerRoom(found *problems, least sim.Rate) {
	switch base := c.Coding.Layers.BaseRate; {
	case base == 0:
	case base < least:
		found.warn("layers", fmt.Sprintf("a base_rate of %v cannot be kept, since the layer's headers alone need %.0fkbps", base, least.Kbps()))
	case c.highestRate()-base < least:
		found.warn("layers", fmt.Sprintf("a base_rate of %v leaves less than the %.0fkbps that the enhancement layer's headers need, so it will seldom be sent",
			base, least.Kbps()))
	}
}

// checkFinePower refuses a way to share power where there is none to share.
func (c *Config) checkFinePower(found *problems, route []*links.Config) {
	if c.Coding.Layers.Power == video.UnnamedPower || len(route) == 0 {
		return
	}
	switch groups := ladders(c.radios(route).Options); {
	case len(groups) == 0 || len(groups[0]) == 1:
		found.refuse("layers", `power has no use, since the sender has no powers to choose from; give a radio that it knows a list of powers, and leave adapt at "both" or "power"`)
	case c.Power == 0 && (c.Match == nil || c.Match.On != MatchEnergy):
		found.refuse("layers", "power has no use without an energy_budget, since every packet then goes at the highest")
	}
}
