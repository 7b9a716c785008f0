package links

import (
	"github.com/vidsim/vidsim/sim"
)

// A Link carries packets one way. A packet passes the conditioner, waits in
// the queue, is transmitted whole or in a bearer's blocks, and then crosses the channel.
type Link struct {
	// Watch, unless nil, is told how many packets wait, in the queue and in
	// shapers, whenever that may have changed.
	Watch func(now sim.Time, waiting int)
	// Waited, unless nil, is told the wait of each measured packet as its transmission starts.
	Waited func(class DSCP, wait sim.Time)

	name        string
	engine      *sim.Engine
	config      *Config
	conditioner *conditioner // nil if there are no rules
	queue       Queue
	transmitter transmitter
	radio       Radio // nil if there is none
	bearer      *rlc  // nil if packets are transmitted whole
	channels    channels
	books       books
	// direct is set if a packet that finds the link idle need not pass through the queue.
	direct bool
	// steady is nil unless a packet's time on the link follows from its size alone.
	steady *steady
	ends   *sim.Lane // of transmissions

	sending      *Packet
	transmission transmission
	alarm        *sim.Timer // made when first needed
	alarmAt      sim.Time
	queueStreams int
}

// A passiveQueue, while empty, would hand any packet straight back, and has no
// use for knowing that the link is idle.
type passiveQueue interface{ Passive() }

// typicalSize makes links of one rate share a lane. It has no effect on results.
const typicalSize sim.Size = 1000

// New returns an idle link, which keeps config and measures itself between two
// times. The name must be unique, since it also names the link's random streams.
func New(engine *sim.Engine, name string, config *Config, measureFrom, measureTo sim.Time) *Link {
	l := &Link{name: name, engine: engine, config: config, transmitter: newTransmitter(config)}
	l.books.window = window{measureFrom, measureTo}
	l.queue = config.Queue.NewQueue((*port)(l))
	if len(config.Conditioner) > 0 {
		l.conditioner = newConditioner(l)
	}
	if config.Radio != nil {
		l.radio = l.newRadio()
	}
	if config.Bearer != nil {
		l.bearer = newRLC(l)
	}
	if !config.Wireless() && config.Trace == nil && len(config.Schedule) == 0 && config.Outage == Up {
		l.steady = &steady{serial: (*serial)(config)}
		_, passive := l.queue.(passiveQueue)
		l.direct = passive && l.conditioner == nil
	}
	l.ends = engine.Lane(config.Rate.TimeFor(typicalSize))
	return l
}

// Name returns the name that the link was given.
func (l *Link) Name() string { return l.name }

func (l *Link) stream() string { return "link\x00" + l.name }

func (l *Link) accept(p *Packet) {
	p.Enqueued = l.engine.Now()
	if p.Traced {
		p.Trail = append(p.Trail, Passage{Reached: p.Enqueued})
	}
	if l.direct && l.sending == nil {
		l.books.offer(p)
		l.start(p, p.Enqueued)
		return
	}
	l.books.addWaiting(p, p.Enqueued, 1)
	if l.conditioner != nil {
		l.conditioner.accept(p)
	} else {
		l.enqueue(p)
	}
	l.notify()
}

func (l *Link) enqueue(p *Packet) {
	l.books.offer(p)
	l.queue.Enqueue(p)
	l.transmitNext()
}

func (l *Link) transmitNext() {
	if l.sending != nil {
		return
	}
	now := l.engine.Now()
	// An empty queue is asked all the same, which is how it learns that the link is idle.
	if l.books.all.waiting > 0 && l.steady == nil {
		if l.bearer != nil {
			l.bearer.wake(now)
			return
		}
		if ready := l.transmitter.ready(now); ready > now {
			l.wakeAt(ready)
			return
		}
	}
	if p := l.queue.Dequeue(); p != nil {
		l.books.addWaiting(p, now, -1)
		l.start(p, now)
	}
}

func (l *Link) start(p *Packet, now sim.Time) {
	l.sending = p
	if l.steady != nil {
		l.transmission.end, l.transmission.bits = min(now+l.steady.timeFor(p.Size), sim.Never), p.Size.Bits()
	} else {
		l.transmission = l.transmit(p, now)
	}
	end := l.transmission.end
	if p.Traced {
		passage := &p.Trail[len(p.Trail)-1]
		passage.Started, passage.Transmitted = now, end
	}
	l.noteTransmission(p, l.transmission.bits, now, end)
	l.ends.At(end, (*transmitted)(l))
}

func (l *Link) wakeAt(at sim.Time) {
	if l.alarm == nil {
		l.alarm = l.engine.NewTimer(func() {
			l.transmitNext()
			l.notify()
		})
	}
	if !l.alarm.IsSet() || at < l.alarmAt {
		l.alarm.Set(at)
		l.alarmAt = at
	}
}

// transmitted is the event of a packet's last bit leaving the transmitter.
type transmitted Link

func (t *transmitted) Handle() {
	l := (*Link)(t)
	l.cross(l.sending, l.transmission.failure)
	l.sending = nil
	if l.direct && l.books.all.waiting == 0 {
		return
	}
	l.transmitNext()
	l.notify()
}

func (l *Link) notify() {
	if l.Watch != nil {
		l.Watch(l.engine.Now(), l.books.all.waiting)
	}
}

func (l *Link) dropWaiting(p *Packet, why Reason) {
	l.books.addWaiting(p, l.engine.Now(), -1)
	l.drop(p, why)
}

func (l *Link) drop(p *Packet, why Reason) {
	l.books.count(p, func(c *Counts) { c.Drops[why]++ })
	p.owner.Dropped(p, l, why)
}
