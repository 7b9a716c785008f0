// Package sctp carries the messages of a video or stream flow by SCTP (RFC 9260),
// with partial reliability (RFC 3758) and failover between two paths (RFC 7829).
package sctp

import (
	"cmp"

	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// Config holds the settings of an association.
type Config struct {
	// Unordered delivers each message as soon as it is whole.
	Unordered bool
	// PathMTU, unless zero, is the largest packet, in place of the flow's. Longer messages are fragmented.
	PathMTU sim.Size
	// SendBuffer holds messages until they are acknowledged, and ReceiveWindow until they are delivered.
	SendBuffer, ReceiveWindow sim.Size
	// These bound the retransmission timeout.
	MinTimeout, MaxTimeout sim.Time
	// AckDelay is how long the receiver waits for a second packet to acknowledge with the first.
	AckDelay sim.Time
	// Heartbeat is how long a path may be idle before it is probed.
	Heartbeat sim.Time
	// FailoverAfter is how many timeouts in a row make a path count as failed; at least one.
	FailoverAfter int
}

// LeastMTU has room for any chunk that cannot be cut.
const LeastMTU sim.Size = 200

// Overhead counts the headers of IP, of SCTP and of a DATA chunk.
func (Config) Overhead() sim.Size { return packetHeaders + dataHeader }

// Selective returns true: each message has its own stream and reliability.
func (Config) Selective() bool { return true }

// Connect starts an association over the flow's one or two routes.
func (c Config) Connect(flow *wire.Flow, user carrier.User, classes carrier.Classes, mtu sim.Size) carrier.Carrier {
	a := newAssociation(c, flow, user, classes, cmp.Or(c.PathMTU, mtu))
	a.sender, a.receiver = newSender(a), newReceiver(a)
	return a
}
