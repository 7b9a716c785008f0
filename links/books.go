package links

import "github.com/vidsim/vidsim/sim"

type window struct{ from, to sim.Time }

// books are a link's accounts.
type books struct {
	window
	all     account
	classes *[CodePoints]*account // nil unless classes are measured
}

func (b *books) measures(p *Packet) bool { return p.Enqueued >= b.from }

func (b *books) class(class DSCP) *account {
	if b.classes[class] == nil {
		b.classes[class] = new(account)
	}
	return b.classes[class]
}

func (b *books) count(p *Packet, add func(*Counts)) {
	if b.measures(p) {
		add(&b.all.Counts)
		if b.classes != nil {
			add(&b.class(p.DSCP).Counts)
		}
	}
}

func (b *books) addBits(p *Packet, bits float64) {
	if b.all.bits += bits; b.classes != nil {
		b.class(p.DSCP).bits += bits
	}
}

func (b *books) offer(p *Packet) { b.count(p, func(c *Counts) { c.Offered++ }) }

func (b *books) addWaiting(p *Packet, now sim.Time, change int) {
	b.all.addWaiting(b.window, now, change)
	if b.classes != nil {
		b.class(p.DSCP).addWaiting(b.window, now, change)
	}
}

type account struct {
	waiting, mostWaiting int
	changed              sim.Time
	packetTime           float64 // waiting, integrated over nanoseconds
	started              int64
	bits, waitedMs       float64
	Counts
}

func (a *account) addWaiting(w window, now sim.Time, change int) {
	if lasted := min(now, w.to) - max(a.changed, w.from); lasted > 0 {
		a.packetTime += float64(a.waiting) * float64(lasted)
		a.mostWaiting = max(a.mostWaiting, a.waiting)
	}
	a.waiting, a.changed = a.waiting+change, now
}

func (a *account) transmit(bits float64, wait sim.Time, measured bool) {
	a.bits += bits
	if measured {
		a.started++
		if wait > 0 {
			a.waitedMs += wait.Milliseconds()
		}
	}
}
