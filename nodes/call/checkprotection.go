package call

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

func (c *Config) checkProtection(found *problems, route []*links.Config) {
	if c.Protection == nil {
		return
	}
	if c.Stream != nil {
		c.checkChoices(found)
	} else {
		c.checkImposed(found)
	}
	unrepeated := c.Retransmit == RetransmitNone && c.Transport == nil
	if unrepeated && c.protects(Protection.limitsSends) {
		found.refuse("repeats", `has no use with retransmit = "none"; remove one of the two`)
	}
	if unrepeated && c.protects(Protection.limitsLifetime) {
		found.refuse("lifetime", `has no use with retransmit = "none"; remove one of the two`)
	}
	if len(route) > 0 { // or else it has mistakes of its own
		c.checkProtectedRoute(found, route)
	}
}

// checkChoices is for a stream, which can keep a budget only by its choice of protection.
func (c *Config) checkChoices(found *problems) {
	if !c.weighs() && !math.IsInf(float64(c.Budget), 1) {
		found.refuse("budget", "cannot be kept, since the sender has no choice; list several classes, or amounts of fec, for it to choose by importance")
	}
	if !c.weighs() && c.Power > 0 {
		found.refuse("energy_budget", "cannot be kept, since the sender has no choice; set adapt, or list several retries or amounts of fec")
	}
	if c.schedules() && c.protects(Protection.spansFrames) {
		found.refuse("fec", `retransmit = "optimal" may never send a packet, so it cannot fill blocks that span frames`)
	}
}

// checkImposed is for live video.
func (c *Config) checkImposed(found *problems) {
	if c.Policy != nil && c.protects(Protection.setsClass) {
		found.refuse("policy", "has no choice left, since classes is a table; make that a list")
	}
	if c.UDPLite && c.protects(Protection.spansFrames) {
		found.refuse("fec", `wrong bits in one packet would spread to all that its block rebuilds; use transport = "udp"`)
	}
	differs := func(part video.Part) bool {
		i, p := c.Protection.Of[stream.I][part], c.Protection.Of[stream.P][part]
		return !slices.Equal(i.Classes, p.Classes) || !slices.Equal(i.Attempts, p.Attempts) || !slices.Equal(i.Sends, p.Sends) || i.Lifetime != p.Lifetime
	}
	if c.Protection.Promotes() && !slices.ContainsFunc(c.Coding.Parts(), differs) {
		found.refuse("promote", "has no use, since I and P frames have the same classes, retries, repeats and lifetime")
	}
	if c.Protection.PromotesAsPartitions && (c.Coding.Quantizer == 0 || len(c.Coding.Parts()) > 1) {
		found.refuse("promote", `"partitions" weighs this video against the same one in partitions, so it needs a fixed quantizer, and neither partitions nor layers`)
	}
}

func (c *Config) checkProtectedRoute(found *problems, route []*links.Config) {
	switch {
	case len(c.attemptLimits()) > 1 && !hasRadio(route):
		found.refuse("retries", "has no use, since only radios and bearers retry and the route has none; repeats limits the sender's own")
	case c.protects(Protection.choosesAttempts) && c.missesRadios(route):
		found.refuse("retries", "the sender cannot choose among them, since the route has a radio that it knows nothing of; "+radioKnowledge)
	case c.protects(Protection.spansFrames) && c.edgesOf(route).proxied():
		found.refuse("fec", "a proxy repairs each frame by itself, so blocks cannot span frames; give the parity for each frame, or make it a router")
	}
}
