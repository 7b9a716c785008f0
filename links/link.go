package links

import "github.com/vidsim/vidsim/sim"

// Config describes one direction of a link.
type Config struct {
	Rate  sim.Rate
	Queue QueueModel
	Channel
	// Services gives some classes a channel of their own, in place of the
	// link's: a provider's network seen as a contract.
	Services map[DSCP]Channel
}

// ChannelFor returns the channel that carries a class.
func (c *Config) ChannelFor(class DSCP) Channel {
	if service, ok := c.Services[class]; ok {
		return service
	}
	return c.Channel
}

// A Link carries packets one way. A packet waits in the queue, is transmitted
// whole, and then crosses the channel.
type Link struct {
	// Watch, unless nil, is told how many packets wait whenever that may have changed.
	Watch func(now sim.Time, waiting int)

	name     string
	engine   *sim.Engine
	rate     sim.Rate
	queue    Queue
	channel  *channel
	services *[CodePoints]*channel // nil if there are none
	sending  *Packet
	waiting  int
	meter    meter
}

// New returns an idle link, which measures itself between two times. The
// name must be unique, since it also names the link's random streams.
func New(engine *sim.Engine, name string, config *Config, measureFrom, measureTo sim.Time) *Link {
	stream := "link\x00" + name
	l := &Link{
		name:    name,
		engine:  engine,
		rate:    config.Rate,
		channel: newChannel(engine, stream, config.Channel),
		meter:   meter{from: measureFrom, to: measureTo},
	}
	l.queue = config.Queue.NewQueue((*port)(l))
	if len(config.Services) > 0 {
		l.services = new([CodePoints]*channel)
		for class, service := range config.Services {
			l.services[class] = newChannel(engine, stream+"\x00"+class.String(), service)
		}
	}
	return l
}

// Name returns the name that the link was given.
func (l *Link) Name() string { return l.name }

// Stats returns what the link has measured.
func (l *Link) Stats() Stats { return l.meter.stats() }

func (l *Link) accept(p *Packet) {
	p.Enqueued = l.engine.Now()
	if p.Traced {
		p.Trail = append(p.Trail, Passage{Reached: p.Enqueued})
	}
	l.meter.offered(p)
	l.waiting++
	l.queue.Enqueue(p)
	if l.sending == nil {
		l.transmitNext()
	}
	l.notify()
}

func (l *Link) transmitNext() {
	l.sending = l.queue.Dequeue()
	if l.sending == nil {
		return
	}
	now := l.engine.Now()
	end := now + l.rate.TimeFor(l.sending.Size)
	l.waiting--
	if p := l.sending; p.Traced {
		passage := &p.Trail[len(p.Trail)-1]
		passage.Started, passage.Transmitted = now, end
	}
	l.meter.transmitting(l.sending, now, end)
	l.engine.At(end, (*transmitted)(l))
}

// transmitted is the event of a packet's last bit leaving the transmitter.
type transmitted Link

func (t *transmitted) Handle() {
	l := (*Link)(t)
	p, now := l.sending, l.engine.Now()
	if delay, lost := l.channelFor(p.DSCP).carry(p, now); lost {
		l.drop(p, ChannelLoss)
	} else {
		l.engine.At(now+delay, (*arrival)(p))
	}
	l.transmitNext()
	l.notify()
}

func (l *Link) notify() {
	if l.Watch != nil {
		l.Watch(l.engine.Now(), l.waiting)
	}
}

func (l *Link) channelFor(class DSCP) *channel {
	if l.services != nil && l.services[class] != nil {
		return l.services[class]
	}
	return l.channel
}

func (l *Link) drop(p *Packet, why Reason) {
	l.meter.dropped(p, why)
	p.owner.Dropped(p, l, why)
}

// port is the side of a link that its queue sees.
type port Link

func (p *port) Now() sim.Time { return p.engine.Now() }

func (p *port) Drop(packet *Packet, why Reason) {
	p.waiting--
	(*Link)(p).drop(packet, why)
}
