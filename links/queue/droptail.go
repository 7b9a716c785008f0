// Package queue holds the queues and schedulers of a router's output port.
package queue

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// DropTail serves packets in order of arrival, and drops those for which it
// has no room. The packet being transmitted does not count. Set at least one
// of its limits, which are those of links.QueueLimit.
type DropTail struct {
	Limit int // in packets
	Bytes sim.Size
	Time  sim.Time
}

// NewQueue returns an empty queue.
func (d DropTail) NewQueue(port links.Port) links.Queue {
	return &dropTail{port: port, limit: links.QueueLimit{Packets: d.Limit, Bytes: d.Bytes, Time: d.Time}}
}

type dropTail struct {
	port  links.Port
	limit links.QueueLimit
	line
}

func (q *dropTail) Enqueue(p *links.Packet) {
	if q.fits(p, q.limit, q.port) {
		q.push(p, q.port.Now())
	} else {
		q.port.Drop(p, links.QueueFull)
	}
}

func (q *dropTail) Dequeue() *links.Packet { return q.pop().packet }

// Passive lets an idle link send a packet without passing it through the queue.
func (*dropTail) Passive() {}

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

func (l *line) fits(p *links.Packet, limit links.QueueLimit, port links.Port) bool {
	return limit.Holds(l.waiting.Len()+1, l.bytes+p.Size, port)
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
