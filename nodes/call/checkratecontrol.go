package call

import (
	"fmt"
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/timetable"
	"github.com/vidsim/vidsim/video"
)

// checkRateControl refuses what needs the optimizer's choice of coding.
func (c *Config) checkRateControl(found *problems, t *timetable.Timetable, route []*links.Config) {
	coding, parity := &c.Coding, c.Coding.Parity
	if coding.RateControl == nil {
		return
	}
	refuse := func(set bool, key, why string) { found.refuseIf(set, key, "rho-domain rate control "+why) }
	const either = "; remove one of the two"
	refuse(coding.Quantizer > 0, "quantizer", "chooses the quantizers"+either)
	refuse(len(coding.IntraQuantizers)+len(coding.InterQuantizers) > 0, "quantizers", "chooses among all quantizers"+either)
	refuse(coding.Modes == video.PerPacket, "modes", `gives each macroblock its own mode; write "macroblock"`)
	refuse(!coding.InGOBs(), "rate_control", "codes a single layer of GOBs, not slices or layers"+either)
	refuse(coding.Packing == 0, "packing", "must know the headers before it codes; write a number")
	refuse(parity.Scheme == video.SpreadGOBs || parity.Scheme == video.ParityPackets && parity.Packets == 0, "fec",
		"must know the parity before it codes; use scheme 1 with a number of packets, as in { n = 11 }")
	refuse(parity.Choice != video.Joint, "fec", "leaves no choice of parity; remove choice")
	refuse(!math.IsInf(float64(c.Budget), 1), "budget", "keeps to a rate, and not to a cost"+either)
	refuse(c.Power > 0, "energy_budget", "keeps to a rate, and not to an energy"+either)
	refuse(c.edgesOf(route).proxied(), "rate_control", "keeps to one rate, but a proxy gives the radio another; make that a router")
	refuse(coding.RateControl.Skipping.OfBackgrounds() && c.Region == nil, "rate_control", "cannot skip backgrounds without a region; add roi")
	if backlog := c.mostBacklog(t); c.Skips() && backlog < t.Period {
		found.warn("backlog", fmt.Sprintf("%s cannot hold what skipping saves, so the flow will send less than its rate; allow at least a frame period of %s",
			ms(backlog), ms(t.Period)))
	}
}
