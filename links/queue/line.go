package queue

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// A line is packets in order of arrival.
type line struct {
	waiting sim.FIFO[entry]
	bytes   sim.Size
}

// An entry has a time of its own, because Packet.Enqueued is from before any shaper.
type entry struct {
	packet *links.Packet
	since  sim.Time
}

// admit takes a packet if there is room for it, and otherwise drops it.
func (l *line) admit(p *links.Packet, limit links.QueueLimit, port links.Port) (taken bool) {
	if taken = limit.Holds(l.waiting.Len()+1, l.bytes+p.Size, port); taken {
		l.push(p, port.Now())
	} else {
		port.Drop(p, links.QueueFull)
	}
	return taken
}

func (l *line) push(p *links.Packet, now sim.Time) {
	l.waiting.Push(entry{p, now})
	l.bytes += p.Size
}

// pop returns the zero entry if the line is empty.
func (l *line) pop() (head entry) {
	if l.waiting.Len() > 0 {
		head = l.waiting.Pop()
		l.bytes -= head.packet.Size
	}
	return head
}
