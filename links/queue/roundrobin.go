package queue

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// RoundRobin serves its bands in turn. With a Quantum it is deficit round
// robin, and a band's turn is Weight times that many bytes. Without, it is
// weighted round robin, and a turn is Weight packets.
//
// As in RFC 8290, a band sends while it has any credit and repays the excess
// in its next turn, so that no packet need be taken out to learn its size.
type RoundRobin struct {
	Bands   []Band // from 1 to links.CodePoints
	Quantum sim.Size
}

// NewQueue returns a scheduler with empty bands.
func (r RoundRobin) NewQueue(port links.Port) links.Queue {
	q := &roundRobin{RoundRobin: r, bands: newBands(r.Bands, port), credits: make([]int64, len(r.Bands))}
	q.startTurn(0)
	return q
}

type roundRobin struct {
	RoundRobin
	bands
	credits []int64
	turn    int
}

func (q *roundRobin) Dequeue() *links.Packet {
	// A bit is set for each band that may still have a packet.
	for hopeful := uint64(1)<<len(q.queues) - 1; hopeful != 0; q.startTurn((q.turn + 1) % len(q.queues)) {
		if q.credits[q.turn] <= 0 {
			continue
		}
		if p := q.queues[q.turn].Dequeue(); p != nil {
			q.credits[q.turn] -= q.cost(p)
			return p
		}
		q.credits[q.turn] = 0 // an idle band saves nothing up
		hopeful &^= 1 << q.turn
	}
	return nil
}

func (q *roundRobin) startTurn(band int) {
	q.turn = band
	q.credits[band] += int64(q.Bands[band].Weight) * max(1, int64(q.Quantum))
}

func (q *roundRobin) cost(p *links.Packet) int64 {
	if q.Quantum == 0 {
		return 1
	}
	return int64(p.Size)
}
