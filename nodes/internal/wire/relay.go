package wire

import "github.com/vidsim/vidsim/links"

// A Relay is a point on a socket's route at which packets are handed to an application.
type Relay struct {
	socket *Socket
	name   string
	// hop is the index of the link that leaves it.
	hop    int
	handle func(*links.Packet)
	next   *Relay // nil if it is the last
}

// AddRelay stops packets at the named node, before the link with the given index,
// which is beyond any earlier relay. The handler must Pass, Absorb or Discard each.
func (s *Socket) AddRelay(name string, hop int, handle func(*links.Packet)) *Relay {
	last := &s.relay
	for *last != nil {
		last = &(*last).next
	}
	*last = &Relay{socket: s, name: name, hop: hop, handle: handle}
	return *last
}

// forward starts a packet from the link with the given index, towards a relay or else the receiver.
func (s *Socket) forward(p *links.Packet, hop int, to *Relay) {
	if to == nil {
		p.Continue(s.route[hop:], s)
	} else {
		p.Continue(s.route[hop:to.hop], (*relayOwner)(to))
	}
}

// Pass sends a packet on its way.
func (r *Relay) Pass(p *links.Packet) { r.socket.forward(p, r.hop, r.next) }

// NewPacket returns a packet for Add, with the history of the one that gave rise to it.
func (r *Relay) NewPacket(cause *links.Packet) *links.Packet {
	p := r.socket.network.newPacket()
	p.Flow, p.Sequence, p.DSCP, p.SentAs, p.Sent, p.Due = cause.Flow, cause.Sequence, cause.DSCP, cause.SentAs, cause.Sent, cause.Due
	p.Label, p.Radio, p.Traced, p.Trail = cause.Label, cause.Radio, cause.Traced, append(p.Trail, cause.Trail...)
	p.Compressible = cause.Compressible
	return p
}

// Add counts a packet that the relay has made as sent, and as paid for if
// priced is set. It must then be passed or discarded like any other.
func (r *Relay) Add(p *links.Packet, priced bool) {
	if !p.Label.Measured {
		return
	}
	price := r.socket.network.Classes[p.SentAs].Price
	if !priced {
		price = 0
	}
	r.socket.Ledger.send(p, price)
}

// Absorb ends a packet that has done its job by reaching the relay.
func (r *Relay) Absorb(p *links.Packet) {
	fate := links.OnTime
	if r.socket.network.Engine.Now() > p.Due {
		fate = links.Late
	}
	r.end(p, fate)
}

// Discard ends a packet that could only arrive late.
func (r *Relay) Discard(p *links.Packet) { r.end(p, links.Late) }

// end counts a packet's fate and energy. Throughput and delay are those of the
// packets that reach the receiver, so it is measured no further.
func (r *Relay) end(p *links.Packet, fate links.Fate) {
	if ledger := r.socket.Ledger; p.Label.Measured {
		ledger.Fates[fate]++
		ledger.Energy += p.Energy
		p.Label.Measured = false
	}
	r.socket.end(p, fate, r.name)
}

// relayOwner hears of packets on their way to a relay.
type relayOwner Relay

func (r *relayOwner) Arrived(p *links.Packet) { r.handle(p) }

func (r *relayOwner) Dropped(p *links.Packet, at *links.Link, why links.Reason) {
	r.socket.Dropped(p, at, why)
}
