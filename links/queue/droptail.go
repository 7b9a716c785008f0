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

func (q *dropTail) Enqueue(p *links.Packet) { q.admit(p, q.limit, q.port) }

func (q *dropTail) Dequeue() *links.Packet { return q.pop().packet }

// Passive lets an idle link send a packet without passing it through the queue.
func (*dropTail) Passive() {}
