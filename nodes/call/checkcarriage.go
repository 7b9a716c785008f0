package call

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/sctp"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/protect"
)

// leastCarriedMTU has room for any packet that a transport cannot cut.
const leastCarriedMTU = sctp.LeastMTU

func sendsParity(p Protection) bool {
	return slices.ContainsFunc(p.Parity, func(amount protect.Parity) bool { return amount != protect.Parity{} })
}

// checkCarriage refuses what cannot work over SCTP or TCP.
func (c *Config) checkCarriage(found *problems, route []*links.Config) {
	if c.Transport == nil {
		return
	}
	const uncounted = "cannot be kept, since the sender does not know what its transport retransmits; limit the rate instead"
	refuseIf := func(wrong bool, key, message string) {
		if wrong {
			found.refuse(key, message)
		}
	}
	refuseIf(c.MTU < leastCarriedMTU, "mtu", "must be at least "+leastCarriedMTU.String()+" with SCTP or TCP")
	refuseIf(c.Retransmit != RetransmitNone, "retransmit", `the transport repeats lost packets itself; remove this, or use transport = "udp"`)
	refuseIf(c.KnowledgeGiven, "knowledge", `the links' loss and delay are not those of messages that a transport queues and repeats; use "learned"`)
	refuseIf(len(c.Classes) > 1, "classes", "a connection has one congestion window, so its packets must share a class; name just one")
	refuseIf(!math.IsInf(float64(c.Budget), 1), "budget", uncounted)
	refuseIf(c.Power > 0, "energy_budget", uncounted)
	refuseIf(c.Match != nil, "transport", "a matched budget "+uncounted)
	refuseIf(hasRadio(route) && (!c.FixedCode || !c.FixedPower), "adapt", `the sender cannot tell what a code rate or power does to messages that a transport bundles and repeats; use "none"`)
	refuseIf(len(c.Proxies) > 0, "transport", "a proxy on the route works on UDP packets, and cannot join a connection; make it a router")
	refuseIf(c.protects(func(p Protection) bool { return len(p.Sends) > 1 }), "repeats", "the sender cannot weigh what its transport repeats; give each kind of packet one number")
	refuseIf(c.protects(func(p Protection) bool { return len(p.Attempts) > 1 }), "retries", "the sender cannot weigh them beneath a transport; give each kind of packet one number")
	if c.Transport.Selective() {
		return
	}
	const alike = `TCP treats all its bytes alike, and never gives any up; remove this, or use transport = "sctp"`
	refuseIf(c.protects(func(p Protection) bool { return slices.Max(orZero(p.Sends)) > 0 }), "repeats", alike)
	refuseIf(c.protects(func(p Protection) bool { return p.Lifetime > 0 }), "lifetime", alike)
	refuseIf(len(c.attemptLimits()) > 1, "retries", alike)
	refuseIf(c.protects(sendsParity) || c.Coding.Parity.Scheme != video.NoParity, "fec", "TCP delivers everything in order, so parity always comes after what it could rebuild; remove this")
}
