package links

import "github.com/vidsim/vidsim/sim"

// A parcel is a packet in a bearer, from its cutting into blocks to its reassembly.
type parcel struct {
	// Packet is nil once it has been dropped.
	*Packet
	mostAttempts int
	// uncut is the bytes that are in no block yet, the length indicator last.
	uncut sim.Size
	// unsettled counts its blocks that may yet arrive, and one more while bytes are uncut.
	unsettled int
	failure
}

// A piece is the part of a block that one packet fills.
type piece struct {
	*parcel
	size sim.Size
}

// fail keeps the first cause.
func (p *parcel) fail(why Reason) {
	if !p.failed {
		p.failure = failure{true, why}
	}
}

// pack returns a new block for the interval that begins now, or nil if no packet waits.
func (r *rlc) pack(now sim.Time) *block {
	p := r.nextParcel(now)
	if p == nil {
		return nil
	}
	b := &block{size: r.Block}
	if r.Packing == OnePacket {
		b.size = r.Header + p.uncut
	}
	room, indicators := b.size-r.Header, sim.Size(0)
	for p != nil {
		size := min(room, p.uncut)
		indicators += min(r.Indicator, p.uncut) - min(r.Indicator, p.uncut-size)
		room -= size
		r.cut(b, size)
		if p = nil; room > 0 && r.Packing == Concatenated {
			p = r.nextParcel(now)
		}
	}
	if c := &r.counts; r.measures(now) {
		c.Data, c.Overhead, c.Padding = c.Data+b.size-r.Header-indicators-room, c.Overhead+r.Header+indicators, c.Padding+room
	}
	return b
}

// cut moves bytes of the packet in hand into a block.
func (r *rlc) cut(b *block, size sim.Size) {
	p := r.cutting
	b.pieces = append(b.pieces, piece{p, size})
	if p.uncut -= size; p.uncut > 0 {
		p.unsettled++
	} else {
		r.cutting = nil
	}
}

// nextParcel returns the packet to cut, or nil. It discards those for which it is too late.
func (r *rlc) nextParcel(now sim.Time) *parcel {
	if p := r.cutting; p != nil && r.overdue(p.Packet, now) {
		r.cutting = nil
		p.fail(PastBound)
		r.settle(p)
	}
	for r.cutting == nil {
		p := r.link.queue.Dequeue()
		if p == nil {
			break
		}
		if r.overdue(p, now) {
			r.link.dropWaiting(p, PastBound)
		} else {
			r.take(p, now)
		}
	}
	return r.cutting
}

func (r *rlc) take(p *Packet, now sim.Time) {
	r.link.books.addWaiting(p, now, -1)
	r.link.noteTransmission(p, 0, now, now)
	if p.Traced {
		p.Trail[len(p.Trail)-1].Started = now
	}
	r.cutting = &parcel{Packet: p, mostAttempts: r.mostAttempts(p.Radio.Attempts), uncut: max(1, r.carried(p.Size, p.Compressible)), unsettled: 1}
	if !r.Reorders {
		r.inOrder.Push(r.cutting)
	}
}

// settle notes that a part of a packet has arrived or been given up, and passes on the packets that waited for it.
func (r *rlc) settle(p *parcel) {
	if p.unsettled--; p.unsettled > 0 {
		return
	}
	if p.failed || r.Reorders {
		r.release(p)
	}
	for r.inOrder.Len() > 0 && (*r.inOrder.At(0)).unsettled == 0 {
		if head := r.inOrder.Pop(); head.Packet != nil {
			r.release(head)
		}
	}
}

// release hands a packet to the link's channel, or drops it.
func (r *rlc) release(from *parcel) {
	l, p, now := r.link, from.Packet, r.link.engine.Now()
	if from.Packet = nil; r.overdue(p, now-r.Interval) { // held too long for the sake of order
		from.fail(PastBound)
	}
	if p.Traced {
		p.Trail[len(p.Trail)-1].Transmitted = now
	}
	l.cross(p, from.failure)
}
