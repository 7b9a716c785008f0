package wire

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/join"
	"github.com/vidsim/vidsim/nodes/internal/scratch"
)

// A Tree takes one sender's packets to several receivers, and copies them where it forks.
// Each receiver has a socket, on which every packet either ends or is withheld, once.
type Tree struct {
	// Root is the sender's node.
	Root *Branch

	network *Network
	// sender is the flow that speaks for all in times and random streams.
	sender *Flow
	layers int
	meter  layerMeter
	trials join.Trials
	sent   [join.MostLayers]uint64
	spare  []*flight
}

// A Way is the links from one node of a tree to the next.
type Way struct {
	Node  string
	Route []*links.Link
	// Flow is what queues and conditioners know its packets by.
	Flow int
	// Unicast, unless empty, is the node to which the packets are addressed. Resent says that they
	// are sent anew here, as a copy that is paid for.
	Unicast string
	Resent  bool
	// Back carries joins and leaves. It is nil if no receiver beyond it changes its layers.
	Back *Socket
	// Thinning, unless nil, is that of a proxy at its start.
	Thinning *Thinning
}

// A Branch is a way, and the node at its end.
type Branch struct {
	Way
	tree     *Tree
	parent   *Branch
	children []*Branch
	// member is the receiver at its node, if any, and below has that and all beyond.
	member *member
	below  []*member
	graft
	thinner thinner
	// leaving is nil unless the node at its start is captured.
	leaving func(parcel)
}

// A stamp is what a packet's header says for the tree.
type stamp struct {
	layer uint8
	// ordinal counts the packets of its layer.
	ordinal uint64
	rates   join.Rates
	trials  join.Trials
}

// A parcel is a packet at a node of a tree.
type parcel struct {
	*links.Packet
	stamp
}

// A flight is one copy of a packet on one branch.
type flight struct {
	branch *Branch
	stamp
}

// NewTree returns a tree of one node, for a flow with so many layers.
func (n *Network) NewTree(sender *Flow, node string, layers int) *Tree {
	t := &Tree{network: n, sender: sender, layers: max(1, layers)}
	t.Root = &Branch{Way: Way{Node: node}, tree: t}
	return t
}

// Grow adds a branch beyond this one.
func (b *Branch) Grow(way Way) *Branch {
	next := &Branch{Way: way, tree: b.tree, parent: b, thinner: newThinner(way.Thinning, b.tree.layers)}
	b.children = append(b.children, next)
	return next
}

// SendLayer is Send for a packet of one of a flow's layers, which only a tree tells apart.
func (s *Socket) SendLayer(p *links.Packet, layer uint8) {
	if s.member == nil {
		s.SendFrom(p, 0)
		return
	}
	t := s.member.branch.tree
	t.send(parcel{p, stamp{layer: layer, ordinal: t.sent[layer], trials: t.trials}})
}

func (t *Tree) send(p parcel) {
	now := t.network.Engine.Now()
	p.Sent, p.SentAs = now, p.DSCP
	if t.sent[p.layer]++; t.layers > 1 {
		p.rates = t.meter.add(p, now, t.sender.Start)
	}
	if p.Label.Measured {
		for _, m := range t.Root.below {
			m.socket.Ledger.send(p.Packet, 0)
		}
	}
	for _, first := range t.Root.children {
		if first.Unicast == "" && first.carries(p) {
			t.Root.charge(p)
			break
		}
	}
	t.Root.spread(p)
}

// spread hands on a packet that has reached the branch's node.
func (b *Branch) spread(p parcel) {
	for i, next := range b.children {
		switch {
		case !next.carries(p):
			next.withhold(p)
		case next.thins(p):
			next.lose(p, links.DroppedPolicer, b.Node)
		case b.member == nil && i == len(b.children)-1:
			next.carry(p)
			return
		default:
			next.carry(parcel{b.tree.network.copyOf(p.Packet), p.stamp})
		}
	}
	if b.member != nil {
		b.member.arrive(p)
	}
	b.tree.network.recycle(p.Packet)
}

func (b *Branch) carry(p parcel) {
	f := scratch.Reuse(&b.tree.spare)
	p.ordinal -= b.thinner.dropped[p.layer] // so that receivers see no gap
	f.branch, f.stamp, p.Flow = b, p.stamp, b.Flow
	if b.Resent {
		p.DSCP = p.SentAs
		b.charge(p)
	}
	if b.leaving != nil {
		b.leaving(p)
	}
	p.Continue(b.Route, f)
}

func (f *flight) land(packet *links.Packet) (*Branch, parcel) {
	b, p := f.branch, parcel{packet, f.stamp}
	b.shareEnergy(p)
	b.tree.spare = append(b.tree.spare, f)
	return b, p
}

func (f *flight) Arrived(packet *links.Packet) {
	b, p := f.land(packet)
	b.spread(p)
}

func (f *flight) Dropped(packet *links.Packet, at *links.Link, why links.Reason) {
	b, p := f.land(packet)
	b.lose(p, why.Fate(), at.Name())
	b.tree.network.recycle(p.Packet)
}

// lose ends a packet for each receiver that it would have reached.
func (b *Branch) lose(p parcel, fate links.Fate, place string) {
	switch m := b.member; {
	case m == nil:
	case m.holds(p.layer):
		m.socket.account(p.Packet, fate, place)
	default:
		m.withhold(p)
	}
	for _, next := range b.children {
		if next.carries(p) {
			next.lose(p, fate, place)
		} else {
			next.withhold(p)
		}
	}
}

func (b *Branch) withhold(p parcel) {
	for _, m := range b.below {
		m.withhold(p)
	}
}
