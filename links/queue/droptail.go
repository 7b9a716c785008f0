// Package queue holds the queues and schedulers of a router's output port.
package queue

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// DropTail serves packets in order of arrival, and drops those that arrive to
// find Limit others waiting. The packet being transmitted does not count.
type DropTail struct {
	Limit int // at least 1
}

// NewQueue returns an empty queue.
func (d DropTail) NewQueue(port links.Port) links.Queue {
	return &dropTail{port: port, limit: d.Limit}
}

type dropTail struct {
	port    links.Port
	limit   int
	waiting sim.FIFO[*links.Packet]
}

func (q *dropTail) Enqueue(p *links.Packet) {
	if q.waiting.Len() >= q.limit {
		q.port.Drop(p, links.QueueFull)
		return
	}
	q.waiting.Push(p)
}

func (q *dropTail) Dequeue() *links.Packet {
	if q.waiting.Len() == 0 {
		return nil
	}
	return q.waiting.Pop()
}
