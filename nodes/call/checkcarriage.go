package call

import (
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/sctp"
	"github.com/vidsim/vidsim/video"
)

// leastCarriedMTU has room for any packet that a transport cannot cut.
const leastCarriedMTU = sctp.LeastMTU

// checkCarriage refuses what cannot work over SCTP or TCP.
func (c *Config) checkCarriage(found *problems, route []*links.Config) {
	if c.Transport == nil {
		return
	}
	const uncounted = "cannot be kept, since the sender does not know what its transport retransmits; limit the rate instead"
	found.refuseIf(c.MTU < leastCarriedMTU, "mtu", "must be at least "+leastCarriedMTU.String()+" with SCTP or TCP")
	found.refuseIf(c.Retransmit != RetransmitNone, "retransmit", `the transport repeats lost packets itself; remove this, or use transport = "udp"`)
	found.refuseIf(c.KnowledgeGiven, "knowledge", `the links' loss and delay are not those of messages that a transport queues and repeats; use "learned"`)
	found.refuseIf(len(c.Classes) > 1, "classes", "a connection has one congestion window, so its packets must share a class; name just one")
	found.refuseIf(!math.IsInf(float64(c.Budget), 1), "budget", uncounted)
	found.refuseIf(c.Power > 0, "energy_budget", uncounted)
	found.refuseIf(c.Match != nil, "transport", "a matched budget "+uncounted)
	found.refuseIf(hasRadio(route) && (!c.FixedCode || !c.FixedPower), "adapt", `the sender cannot tell what a code rate or power does to messages that a transport bundles and repeats; use "none"`)
	found.refuseIf(len(c.Proxies) > 0, "transport", "a proxy on the route works on UDP packets, and cannot join a connection; make it a router")
	found.refuseIf(c.protects(func(p Protection) bool { return len(p.Sends) > 1 }), "repeats", "the sender cannot weigh what its transport repeats; give each kind of packet one number")
	found.refuseIf(c.protects(Protection.choosesAttempts), "retries", "the sender cannot weigh them beneath a transport; give each kind of packet one number")
	if c.Transport.Selective() {
		return
	}
	const alike = `TCP treats all its bytes alike, and never gives any up; remove this, or use transport = "sctp"`
	found.refuseIf(c.protects(Protection.limitsSends), "repeats", alike)
	found.refuseIf(c.protects(Protection.limitsLifetime), "lifetime", alike)
	found.refuseIf(len(c.attemptLimits()) > 1, "retries", alike)
	found.refuseIf(c.protects(Protection.sendsParity) || c.Coding.Parity.Scheme != video.NoParity, "fec", "TCP delivers everything in order, so parity always comes after what it could rebuild; remove this")
}
