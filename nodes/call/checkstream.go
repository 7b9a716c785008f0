package call

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream"
)

const needsRate = "; give the flow a rate, or congestion control"

// checkStream refuses the settings of a stored stream that cannot work together.
func (c *Config) checkStream(found *problems) {
	s := c.Stream
	paced := !slices.ContainsFunc(c.Classes, func(class links.Class) bool { return pace(c.startRate(), class) == 0 })
	switch {
	case paced:
	case s.DropFrames || s.Filter != stream.NoFilter && s.Filter != stream.Monochrome:
		found.refuse("shaping", "there is no rate to shape the stream to"+needsRate)
	case s.Encodings() > 1:
		found.refuse("source", "there is no rate by which to switch among the encodings"+needsRate)
	case c.schedules():
		found.refuse("retransmit", `"optimal" shares out a rate among the packets`+needsRate)
	}
	if s.Filter != stream.NoFilter && s.Codec() != stream.H263 {
		found.refuse("shaping", `a filter rewrites coefficients, which it can only in vidsim's own H.263; use "drop", or several encodings`)
	}
	if c.Backlog != nil && !s.DropFrames && s.Filter == stream.NoFilter && s.Encodings() == 1 {
		found.refuse("backlog", "has no use without shaping or several encodings")
	}
	if c.schedules() && c.stalls() {
		found.refuse("player", `retransmit = "optimal" plans for fixed deadlines, and leaves out packets that a stalling player would wait for; use a rule`)
	}
}

func (c *Config) checkStreamRoute(found *problems, route []*links.Config) {
	if len(route) == 0 || !c.stalls() {
		return
	}
	switch e := c.edgesOf(route); {
	case e.downlink != nil:
		found.refuse("player", "a proxy drops what would be late and reports in the receiver's place, and knows nothing of stalls; make it a router")
	case e.uplink != nil && c.protects(Protection.sendsParity):
		found.refuse("player", "a proxy makes no parity for a frame that is past due, and knows nothing of stalls; make it a router, or remove fec")
	}
}

// checkStreamRate warns of a rate at which the stream falls ever further behind.
func (c *Config) checkStreamRate(found *problems) {
	s := c.Stream
	if c.Congestion != nil || len(c.Schedule) > 0 || s.DropFrames || s.Filter != stream.NoFilter || c.schedules() || c.stalls() {
		return
	}
	var size sim.Size
	for n := range s.Len() {
		size += s.Frame(0, n).Size + c.Header*(s.Frame(0, n).Size/(c.MTU-c.Header)+1)
	}
	needed := size.Over(s.Start(s.Len()))
	if !slices.ContainsFunc(c.Classes, func(class links.Class) bool { return unlimitedIfZero(pace(c.Rate, class)) >= needed }) {
		found.warn("rate", fmt.Sprintf("the stream needs about %.0fkbps with headers, so packets will expire unsent; raise the rate, or set shaping", needed.Kbps()))
	}
}
