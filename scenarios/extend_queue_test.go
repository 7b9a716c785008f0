package scenarios_test

import (
	"fmt"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim"
)

// impatient is a queue that drops the packets that have waited too long.
type impatient struct{ patience sim.Time }

func (m impatient) NewQueue(port links.Port) links.Queue {
	return &impatientQueue{impatient: m, port: port}
}

type impatientQueue struct {
	impatient
	port    links.Port
	waiting sim.FIFO[*links.Packet]
}

func (q *impatientQueue) Enqueue(p *links.Packet) { q.waiting.Push(p) }

func (q *impatientQueue) Dequeue() *links.Packet {
	for q.waiting.Len() > 0 {
		p := q.waiting.Pop()
		if q.port.Now()-p.Enqueued <= q.patience {
			return p
		}
		q.port.Drop(p, links.WaitedTooLong)
	}
	return nil
}

// The scenario overloads a link of 10 ms, on which a packet takes 8 ms to send, and has
//
//	queue = { kind = "impatient", patience = "40ms" }
func ExampleExtensions_queue() {
	extensions := scenarios.Extensions{Queues: map[string]func(scenarios.Settings) links.QueueModel{
		"impatient": func(s scenarios.Settings) links.QueueModel {
			return impatient{patience: s.Time("patience", 100*sim.Millisecond)}
		},
	}}
	fmt.Printf("%.0f ms\n", measure("testdata/extend/queue.toml", extensions, "load", "delay_p99_ms"))
	// Output: 58 ms
}
