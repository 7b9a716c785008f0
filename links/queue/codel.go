package queue

import (
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// CoDel drops from the head of the queue once packets have waited longer than
// Target for all of an Interval, and then ever more often (RFC 8289).
type CoDel struct {
	Limit            links.QueueLimit
	Target, Interval sim.Time
	// MTU is the backlog at or below which it drops nothing.
	MTU sim.Size
}

// NewQueue returns an empty queue.
func (c CoDel) NewQueue(port links.Port) links.Queue { return &codel{CoDel: &c, port: port} }

type codel struct {
	*CoDel
	port links.Port
	line

	// patientUntil is when waits will have been too long for an interval; zero while they are short.
	patientUntil sim.Time
	dropping     bool
	nextDrop     sim.Time
	// pace sets the gaps between drops, and firstPace is its value when dropping last began.
	pace, firstPace int
}

func (q *codel) Enqueue(p *links.Packet) { q.admit(p, q.Limit, q.port) }

// Dequeue follows RFC 8289, section 5.5.
func (q *codel) Dequeue() *links.Packet {
	now := q.port.Now()
	p, overdue := q.take(now)
	if overdue && !q.dropping {
		q.port.Drop(p, links.WaitedTooLong)
		p, _ = q.take(now)
		q.startDropping(now)
		return p
	}
	for q.dropping = overdue; q.dropping && now >= q.nextDrop; {
		q.port.Drop(p, links.WaitedTooLong)
		q.pace++
		if p, q.dropping = q.take(now); q.dropping {
			q.nextDrop += q.gap()
		}
	}
	return p
}

// take removes the head, and reports whether the queue has been standing for an interval.
func (q *codel) take(now sim.Time) (p *links.Packet, overdue bool) {
	head := q.pop()
	switch {
	case head.packet == nil || now-head.since < q.Target || q.bytes <= q.MTU:
		q.patientUntil = 0
	case q.patientUntil == 0:
		q.patientUntil = now + q.Interval
	default:
		overdue = now >= q.patientUntil
	}
	return head.packet, overdue
}

// startDropping resumes near the pace that last worked, if that was recently.
func (q *codel) startDropping(now sim.Time) {
	gained := q.pace - q.firstPace
	if q.pace = 1; gained > 1 && now-q.nextDrop < 16*q.Interval {
		q.pace = gained
	}
	q.dropping, q.firstPace, q.nextDrop = true, q.pace, now+q.gap()
}

func (q *codel) gap() sim.Time { return q.Interval.Scale(1 / math.Sqrt(float64(q.pace))) }
