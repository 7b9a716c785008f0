package sctp

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/sim"
)

// A receiver reassembles messages, orders each stream, and acknowledges. Its application reads at once.
type receiver struct {
	*association
	// arrived has the byte n-1 for the TSN n, so its edge is the cumulative TSN.
	arrived    transport.Ranges
	duplicates []tsn
	// path is the one that data last came by.
	path    int
	delayed *sim.Timer

	// held counts the bytes that have arrived and are not delivered.
	held    sim.Size
	partial []assembly
	streams [carrier.Streams]stream

	// beyond holds, in order, the whole messages that follow a gap.
	beyond  []*message
	settled *carrier.Message
}

// An assembly is a message of which so many bytes have come.
type assembly struct {
	*message
	bytes sim.Size
}

// A stream holds, in order, the messages that wait for an earlier one.
type stream struct {
	next    int64
	waiting []*message
}

func newReceiver(a *association) *receiver {
	r := &receiver{association: a}
	r.delayed = a.flow.Engine.NewTimer(r.acknowledge)
	return r
}

func (r *receiver) cumulative() tsn { return tsn(r.arrived.Edge()) }

func (r *receiver) hasGaps() bool { return len(r.arrived.Islands()) > 0 }

func (r *receiver) receive(content *packet, p *links.Packet) {
	switch content.first {
	case typeInit:
		r.reply(&packet{first: typeInitAck, path: content.path})
	case typeCookieEcho:
		r.reply(&packet{first: typeCookieAck, path: content.path})
	case typeHeartbeat:
		r.reply(&packet{first: typeHeartbeatAck, path: content.path, stamp: content.stamp})
	default:
		r.receiveData(content, p)
	}
}

func (r *receiver) receiveData(content *packet, p *links.Packet) {
	// The first packet, and any that concerns a gap or a duplicate, is acknowledged at once (RFC 9260, 5.1, 6.2 and 6.7).
	urgent := r.cumulative() == 0 || r.hasGaps()
	r.path, p.Due = content.path, sim.Never
	for _, f := range content.data {
		p.Due = min(p.Due, r.user.Due(f.Message))
	}
	if content.first == typeForward {
		urgent = urgent || content.forward.cumulative <= r.cumulative()
		r.skip(&content.forward)
	}
	for _, f := range content.data {
		r.take(f, p)
	}
	if urgent || r.hasGaps() || len(r.duplicates) > 0 || r.delayed.IsSet() || r.AckDelay == 0 {
		r.acknowledge()
	} else {
		r.delayed.Set(r.now() + r.AckDelay)
	}
}

func (r *receiver) take(f fragment, p *links.Packet) {
	if r.arrived.Add(transport.Range{Start: sim.Size(f.tsn - 1), End: sim.Size(f.tsn)}) == 0 {
		r.duplicates = append(r.duplicates, f.tsn)
		return
	}
	r.held += f.length
	if !r.completes(f) {
		return
	}
	f.CompletedBy(p, r.now())
	f.OnSecondRoute = r.path > 0
	r.beyond = insert(r.beyond, f.message)
	if r.settle(); r.Unordered {
		r.deliver(f.message)
		return
	}
	s := &r.streams[f.Stream]
	s.waiting = insert(s.waiting, f.message)
	r.release(s)
}

// insert keeps messages in the order in which they were sent.
func insert(list []*message, m *message) []*message {
	i, _ := slices.BinarySearchFunc(list, m, func(a, b *message) int { return cmp.Compare(a.first, b.first) })
	return slices.Insert(list, i, m)
}

// completes takes in a new fragment, and reports whether its message is now whole.
func (r *receiver) completes(f fragment) bool {
	i := slices.IndexFunc(r.partial, func(a assembly) bool { return a.message == f.message })
	if i < 0 {
		i, r.partial = len(r.partial), append(r.partial, assembly{message: f.message})
	}
	if r.partial[i].bytes += f.length; r.partial[i].bytes < f.Length {
		return false
	}
	r.partial = slices.Delete(r.partial, i, i+1)
	return true
}

func (r *receiver) settle() {
	for len(r.beyond) > 0 && r.beyond[0].last <= r.cumulative() {
		r.settled, r.beyond = r.beyond[0].Message, r.beyond[1:]
	}
}

// release delivers what no longer waits for anything.
func (r *receiver) release(s *stream) {
	for len(s.waiting) > 0 && s.waiting[0].order <= s.next {
		m := s.waiting[0]
		s.next, s.waiting = max(s.next, m.order+1), s.waiting[1:]
		r.deliver(m)
	}
}

func (r *receiver) deliver(m *message) {
	r.held -= m.Length
	r.user.Deliver(m.Message)
}

// skip stops waiting for what the sender has abandoned (RFC 3758, 3.6).
func (r *receiver) skip(f *forward) {
	r.arrived.Add(transport.Range{End: sim.Size(f.cumulative)})
	r.partial = slices.DeleteFunc(r.partial, func(a assembly) bool {
		if a.last <= f.cumulative {
			r.held -= a.bytes
		}
		return a.last <= f.cumulative
	})
	r.settle()
	for _, skipped := range f.skipped {
		s := &r.streams[skipped.stream]
		s.next = max(s.next, skipped.order+1)
		r.release(s)
	}
}

// acknowledge reports the earliest gaps, and then duplicates, as far as a packet has room.
func (r *receiver) acknowledge() {
	r.delayed.Stop()
	s := sack{cumulative: r.cumulative(), window: max(0, r.ReceiveWindow-r.held)}
	islands, entries := r.arrived.Islands(), int((r.room-sackHeader)/entryLength)
	for _, island := range islands[:min(len(islands), entries)] {
		s.blocks = append(s.blocks, block{tsn(island.Start) + 1, tsn(island.End)})
	}
	s.duplicates, r.duplicates = r.duplicates[:min(len(r.duplicates), entries-len(s.blocks))], nil
	r.reply(&packet{first: typeSack, path: r.path, sack: s})
}
