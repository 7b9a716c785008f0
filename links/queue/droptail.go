// Package queue holds the queues and schedulers of a router's output port.
package queue

import "github.com/vidsim/vidsim/links"

// DropTail serves packets in order of arrival, and drops those for which it
// has no room. The packet being transmitted does not count. Set at least one
// of its limits.
type DropTail links.QueueLimit

// NewQueue returns an empty queue.
func (d DropTail) NewQueue(port links.Port) links.Queue {
	return &dropTail{port: port, limit: links.QueueLimit(d)}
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
