package links

import (
	"strconv"
)

// Introduce tells the link's conditioner the origin of the packets that have
// the given Flow. Packets of other flows have the zero Origin.
func (l *Link) Introduce(flow int, o Origin) {
	if l.conditioner != nil {
		l.conditioner.byFlow[flow] = l.conditioner.enforcersFor(o)
	}
}

// conditioner is a link's rules at work in one run.
type conditioner struct {
	link   *Link
	shared []*enforcer         // for each rule; nil until needed, and if it is PerFlow
	byFlow map[int][]*enforcer // those whose rules pick the flow, in some class
}

func newConditioner(l *Link) *conditioner {
	return &conditioner{link: l, shared: make([]*enforcer, len(l.config.Conditioner)), byFlow: map[int][]*enforcer{}}
}

func (c *conditioner) enforcersFor(o Origin) (list []*enforcer) {
	for i := range c.shared {
		rule, name := &c.link.config.Conditioner[i], strconv.Itoa(i)
		switch {
		case !rule.picksOrigin(o):
		case rule.PerFlow:
			list = append(list, newEnforcer(c.link, rule, name+"\x00"+o.Flow))
		default:
			if c.shared[i] == nil {
				c.shared[i] = newEnforcer(c.link, rule, name)
			}
			list = append(list, c.shared[i])
		}
	}
	return list
}

func (c *conditioner) accept(p *Packet) {
	if _, known := c.byFlow[p.Flow]; !known {
		c.link.Introduce(p.Flow, Origin{})
	}
	for _, e := range c.byFlow[p.Flow] {
		if admits(e.rule.Classes, p.DSCP) {
			e.accept(p)
			return
		}
	}
	c.link.enqueue(p)
}

// An enforcer applies one rule to one stream of packets.
type enforcer struct {
	link *Link
	rule *Rule
	// meter colours packets as they arrive. It is nil if there is none, or if
	// the shaper takes every packet.
	meter  Meter
	shaper *shaper // nil if no action is Shape
}

func newEnforcer(l *Link, rule *Rule, name string) *enforcer {
	e := &enforcer{link: l, rule: rule}
	if rule.Meter == nil {
		return e
	}
	random := l.engine.Stream(l.stream() + "\x00meter\x00" + name)
	if rule.Actions[Red].Verb != Shape {
		e.meter = rule.Meter.NewMeter(random)
	}
	for _, colour := range []Colour{Yellow, Red} {
		if rule.Actions[colour].Verb == Shape && e.shaper == nil {
			e.shaper = &shaper{enforcer: e, meter: rule.Meter.NewMeter(random).(Forecaster), wanted: colour - 1}
			e.shaper.timer = l.engine.NewTimer(e.shaper.wake)
		}
	}
	return e
}

func (e *enforcer) accept(p *Packet) {
	colour := Green
	if e.meter != nil {
		if e.rule.Aware {
			colour = p.DSCP.Colour()
		}
		colour = e.meter.Colour(p.Size, colour, p.Enqueued)
	}
	// Green packets go through the shaper too, or they would overtake those in it.
	if e.shaper != nil && colour != Red {
		e.shaper.accept(p)
	} else {
		e.act(p, colour)
	}
}

func (e *enforcer) act(p *Packet, colour Colour) {
	l, action := e.link, e.rule.Actions[colour]
	if action.Verb == Drop {
		e.refuse(p, colour, Policed)
		return
	}
	if action.Verb == Remark && action.Class != p.DSCP {
		l.books.addWaiting(p, l.engine.Now(), -1)
		p.DSCP = action.Class
		l.books.addWaiting(p, l.engine.Now(), 1)
		l.books.count(p, func(c *Counts) { c.Remarked++ })
	}
	e.countOutcome(p, colour)
	l.enqueue(p)
}

func (e *enforcer) countOutcome(p *Packet, colour Colour) {
	e.link.books.count(p, func(c *Counts) {
		c.Colours[colour]++
		if e.link.engine.Now() > p.Enqueued {
			c.Shaped++
		}
	})
}

func (e *enforcer) refuse(p *Packet, colour Colour, why Reason) {
	e.link.books.count(p, func(c *Counts) { c.Offered++ })
	e.countOutcome(p, colour)
	e.link.dropWaiting(p, why)
}
