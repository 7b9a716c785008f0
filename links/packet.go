// Package links holds packets and what carries them: one-way links with a
// conditioner, a queue, a transmitter and a channel that delays and loses packets.
package links

import "github.com/vidsim/vidsim/sim"

// A Packet is one IP packet. Its owner reuses it once it has arrived or been
// dropped, so nothing may keep a packet after handing it on.
type Packet struct {
	// Flow tells apart the flows of a run, and the two directions of each.
	Flow int
	// Connection tells apart the connections of a flow that has several, as their ports would.
	Connection uint64
	Sequence   uint64
	// Size includes headers. It alone decides the time on the wire.
	Size sim.Size
	// Compressible is the part of Size that a bearer's header compression replaces.
	Compressible sim.Size
	// DSCP starts as SentAs, which Send sets, and changes where a link remarks it.
	DSCP, SentAs DSCP
	// Sent is when it left its sender, and Enqueued when it reached the link it is on.
	Sent, Enqueued sim.Time
	// Due is the latest time at which its arrival is of use.
	Due sim.Time
	// Payload is what the receiver reads. Cross traffic has none.
	Payload []byte
	// Exposed is how many bytes at the end of Payload, and so of the packet, no
	// checksum covers, as in UDP-Lite. A radio delivers a packet with errors in
	// those alone, and sets Damaged.
	Exposed int
	Damaged bool
	Radio   RadioChoice
	// Energy is what radios have spent on it.
	Energy sim.Energy
	// Retries counts the times that links have sent it, or a block with part of it, again.
	Retries int
	Label   Label
	// Trail gains an entry at each link, if Traced is set.
	Traced bool
	Trail  []Passage

	route []*Link // the links still ahead
	owner Owner
}

// A Passage is a packet's time at one link: waiting, in a shaper or the queue,
// from Reached to Started, being transmitted until Transmitted, and then
// crossing the channel. The last two are zero if it was dropped while waiting.
type Passage struct {
	Reached, Started, Transmitted sim.Time
}

// A Label is what the results say about a packet. The network never reads it.
type Label struct {
	Kind       string
	Frame, GOB int
	// Measured is false for packets of the warm-up.
	Measured bool
}

// An Owner hears how each of its packets ends, exactly once.
type Owner interface {
	Arrived(p *Packet)
	Dropped(p *Packet, at *Link, why Reason)
}

// Send starts the packet along a route.
func (p *Packet) Send(route []*Link, owner Owner) {
	p.SentAs = p.DSCP
	p.Continue(route, owner)
}

// Continue starts the packet along a further part of its way.
func (p *Packet) Continue(route []*Link, owner Owner) {
	p.route, p.owner = route, owner
	p.advance()
}

// advance is all that a router does: it forwards at once to the next link.
func (p *Packet) advance() {
	if len(p.route) == 0 {
		p.owner.Arrived(p)
		return
	}
	next := p.route[0]
	p.route = p.route[1:]
	next.accept(p)
}

// arrival is the event of a packet reaching the far end of a link.
type arrival Packet

func (a *arrival) Handle() { (*Packet)(a).advance() }
