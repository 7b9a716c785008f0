package wire

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// A Socket sends packets along one route and keeps their ledger.
type Socket struct {
	// Receive, unless nil, is handed each packet that arrives, on time or
	// late. It may correct the packet's due time, but not keep it or its payload.
	Receive func(*links.Packet)
	// Ended, unless nil, is told each packet's fate, and where it ended unless that was the receiver.
	Ended func(p *links.Packet, fate links.Fate, place string)
	// Withheld, unless nil, is told instead of each packet of a layer that the receiver has not joined.
	Withheld func(*links.Packet)
	// Hops are the settings of the route's links.
	Hops   []*links.Config
	Ledger *Ledger

	network *Network
	flow    string
	id      int
	route   []*links.Link
	relay   *Relay  // the first, if any
	member  *member // nil unless it leads to a receiver on a tree
	sent    uint64
	// These are nil unless the flow is captured.
	leaving, arriving func(*links.Packet)
}

// NewSocket returns a socket of the named flow.
func (n *Network) NewSocket(flow string, route []*links.Link, hops []*links.Config) *Socket {
	return &Socket{Hops: hops, Ledger: new(Ledger), network: n, flow: flow, id: n.NewID(), route: route}
}

// ID returns the Flow of the socket's packets.
func (s *Socket) ID() int { return s.id }

// LinkNames returns the names of the route's links, in order.
func (s *Socket) LinkNames() []string {
	names := make([]string, len(s.route))
	for i, link := range s.route {
		names[i] = link.Name()
	}
	return names
}

// NewPacket returns a packet with no deadline and an empty payload, to be sent at once.
func (s *Socket) NewPacket(kind string, size sim.Size, class links.DSCP, measured bool) *links.Packet {
	p := s.network.newPacket()
	p.Flow, p.Sequence, p.Size, p.DSCP, p.Due = s.id, s.sent, size, class, sim.Never
	p.Label = links.Label{Kind: kind, Frame: -1, GOB: -1, Measured: measured}
	s.sent++
	return p
}

// Skip leaves out a sequence number, for a relay to use.
func (s *Socket) Skip() { s.sent++ }

// Send hands a packet to the first link, or to the socket's tree.
func (s *Socket) Send(p *links.Packet) { s.SendLayer(p, 0) }

// SendFrom hands a packet to the link with the given index, for a node on the way.
func (s *Socket) SendFrom(p *links.Packet, hop int) {
	p.Sent, p.SentAs = s.network.Engine.Now(), p.DSCP
	if p.Label.Measured {
		s.Ledger.send(p, s.network.Classes[p.DSCP].Price)
	}
	if s.leaving != nil && hop == 0 {
		s.leaving(p)
	}
	s.forward(p, hop, s.relay)
}

// Arrived is called by the last link.
func (s *Socket) Arrived(p *links.Packet) {
	if s.arriving != nil {
		s.arriving(p)
	}
	s.deliver(p)
	s.network.recycle(p)
}

func (s *Socket) deliver(p *links.Packet) {
	if s.Receive != nil {
		s.Receive(p)
	}
	fate := links.OnTime
	if s.network.Engine.Now() > p.Due {
		fate = links.Late
	}
	s.account(p, fate, "")
}

// Dropped is called by the link that drops a packet.
func (s *Socket) Dropped(p *links.Packet, at *links.Link, why links.Reason) {
	s.end(p, why.Fate(), at.Name())
}

func (s *Socket) end(p *links.Packet, fate links.Fate, place string) {
	s.account(p, fate, place)
	s.network.recycle(p)
}

func (s *Socket) account(p *links.Packet, fate links.Fate, place string) {
	n := s.network
	if p.Label.Measured {
		s.Ledger.end(p, fate, n.Engine.Now())
	}
	if s.Ended != nil {
		s.Ended(p, fate, place)
	}
	if n.Record != nil {
		err := n.Record(results.Packet{
			Flow: s.flow, Kind: p.Label.Kind, Sequence: p.Sequence, Frame: p.Label.Frame, GOB: p.Label.GOB,
			Class: n.Classes[p.SentAs].Name, Size: p.Size, Sent: p.Sent, Ended: n.Engine.Now(), Due: p.Due,
			Fate: fate.String(), Place: place, Retries: p.Retries,
		})
		if err != nil {
			n.Engine.Fail(err)
		}
	}
}
