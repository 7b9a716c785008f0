package links

import "github.com/vidsim/vidsim/sim"

// rlc is a Bearer at work: the transmitter of its link. This file times the
// intervals, and sends and repeats blocks.
type rlc struct {
	*Bearer
	link   *Link
	errors blockErrors
	counts BlockCounts

	starts, ends *sim.Timer // of intervals
	startsAt     sim.Time
	// ending holds the blocks that end with this interval, and unfinished one of OnePacket that does not.
	ending     []*block
	unfinished *block
	repeats    sim.FIFO[*block]

	cutting *parcel // whose first bytes are in blocks, and whose last are not
	inOrder sim.FIFO[*parcel]
}

// A block is an RLC PDU.
type block struct {
	pieces   []piece
	size     sim.Size
	attempts int
	repeatAt sim.Time
	// The rest is of the latest attempt, which has bits left to send.
	blockAttempt
	left float64
}

func newRLC(l *Link) *rlc {
	r := &rlc{Bearer: l.config.Bearer, link: l, errors: blockErrors{link: l}}
	r.starts, r.ends = l.engine.NewTimer(r.startInterval), l.engine.NewTimer(r.endInterval)
	return r
}

// wake has the first usable interval from a time on look for work.
func (r *rlc) wake(at sim.Time) {
	if r.ends.IsSet() {
		return
	}
	config := r.link.config
	for at = r.nextInterval(at); at < sim.Never && config.meets(Holding, at, at+r.Interval); {
		at = r.nextInterval(config.resumes(at + r.Interval))
	}
	if at < sim.Never && (!r.starts.IsSet() || at < r.startsAt) {
		r.starts.Set(at)
		r.startsAt = at
	}
}

func (r *rlc) startInterval() {
	now := r.link.engine.Now()
	settings, _ := r.link.config.At(now)
	fill := r.fillSlots
	if r.Packing == OnePacket {
		fill = r.fillBits
	}
	if fill(settings, now); len(r.ending) > 0 || r.unfinished != nil {
		r.starts.Stop()
		r.ends.Set(now + r.Interval)
	} else if r.repeats.Len() > 0 {
		r.wake((*r.repeats.At(0)).repeatAt)
	}
	r.link.notify()
}

// fillSlots sends blocks of the fixed size.
func (r *rlc) fillSlots(settings *Config, now sim.Time) {
	for slot := range settings.Bearer.Blocks {
		b := r.nextBlock(now)
		if b == nil {
			return
		}
		r.errors.skipTo(now, slot)
		r.attempt(b, settings, now, slotTime(settings.Bearer, now, slot))
		r.send(b, b.left, now)
	}
}

// fillBits sends blocks of any size, which run on into the next interval if they must.
func (r *rlc) fillBits(settings *Config, now sim.Time) {
	if b := r.unfinished; b != nil && !r.dropOverdue(b, now) {
		r.unfinished = nil
	}
	const rounding = 1e-6
	capacity := float64(settings.Rate) * float64(r.Interval) / float64(sim.Second)
	for used := 0.0; used < capacity-rounding; {
		b := r.unfinished
		if b == nil {
			if b = r.nextBlock(now); b == nil {
				return
			}
			r.attempt(b, settings, now, now+r.Interval.Scale(used/capacity))
		}
		bits := b.left
		if used+bits > capacity+rounding {
			bits = capacity - used
		}
		used += bits
		r.send(b, bits, now)
	}
}

// nextBlock puts repeats before new blocks. It returns nil if there are neither.
func (r *rlc) nextBlock(now sim.Time) *block {
	for r.repeats.Len() > 0 && (*r.repeats.At(0)).repeatAt <= now {
		if b := r.repeats.Pop(); r.dropOverdue(b, now) {
			return b
		}
	}
	return r.pack(now)
}

// attempt starts a block at some time in the interval that begins now.
func (r *rlc) attempt(b *block, settings *Config, now, at sim.Time) {
	b.blockAttempt = r.errors.attempt(settings, b.size, at)
	b.left = b.bits
	for _, piece := range b.pieces {
		piece.Retries += min(b.attempts, 1)
	}
	if b.attempts++; r.measures(now) {
		if r.counts.Sent++; b.attempts > 1 {
			r.counts.Repeated++
		}
	}
}

func (r *rlc) measures(interval sim.Time) bool { return interval >= r.link.books.from }

// send spends bits of an interval on a block. Its packets share them, and their energy, by their bytes in it.
func (r *rlc) send(b *block, bits float64, now sim.Time) {
	l, end, filled := r.link, now+r.Interval, sim.Size(0)
	if l.config.meets(Losing, now, end) {
		b.failure = failure{true, LinkDown}
	}
	for _, piece := range b.pieces {
		filled += piece.size
	}
	for _, piece := range b.pieces {
		share := bits * float64(piece.size) / float64(filled)
		l.books.addBits(piece.Packet, share*l.measuredShare(now, end))
		energy := b.energy * sim.Energy(share/b.bits)
		piece.Energy += energy
		l.books.count(piece.Packet, func(c *Counts) { c.Energy += energy })
	}
	if b.left, r.unfinished = b.left-bits, b; b.left == 0 {
		r.ending, r.unfinished = append(r.ending, b), nil
	}
}

// endInterval starts the next as an event of its own, so that packets which
// reach the link at this very time are in time for it.
func (r *rlc) endInterval() {
	now := r.link.engine.Now()
	for _, b := range r.ending {
		if b.failed {
			r.repeatOrGiveUp(b, now-r.Interval)
			continue
		}
		for _, piece := range b.pieces {
			r.settle(piece.parcel)
		}
	}
	r.ending = r.ending[:0]
	r.wake(now)
}

// repeatOrGiveUp takes a block that was lost in an interval. It is repeated for
// those of its packets that have attempts and time left.
func (r *rlc) repeatOrGiveUp(b *block, interval sim.Time) {
	if r.measures(interval) {
		r.counts.Lost++
	}
	b.repeatAt = interval + r.RoundTrip
	if r.giveUp(b, b.why, func(p *parcel) bool { return b.attempts >= p.mostAttempts || r.overdue(p.Packet, b.repeatAt) }) {
		r.repeats.Push(b)
	}
}

// dropOverdue gives up the packets of a block for which an interval is too late, and reports whether any are left.
func (r *rlc) dropOverdue(b *block, interval sim.Time) bool {
	return r.giveUp(b, PastBound, func(p *parcel) bool { return r.overdue(p.Packet, interval) })
}

// giveUp takes some packets out of a block, and reports whether any are left.
func (r *rlc) giveUp(b *block, why Reason, hopeless func(*parcel) bool) bool {
	kept := b.pieces[:0]
	for _, piece := range b.pieces {
		if hopeless(piece.parcel) {
			piece.fail(why)
			r.settle(piece.parcel)
		} else {
			kept = append(kept, piece)
		}
	}
	b.pieces = kept
	return len(kept) > 0
}

// overdue reports whether an interval ends past a packet's bound.
func (r *rlc) overdue(p *Packet, interval sim.Time) bool {
	return r.Bound > 0 && interval+r.Interval > p.Enqueued+r.Bound
}
