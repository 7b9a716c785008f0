package queue_test

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

// A port stands in for the link, and keeps what the queue drops.
type port struct {
	now, wake sim.Time
	rate      sim.Rate
	seed      uint64
	dropped   []*links.Packet
	reasons   []links.Reason
	times     []sim.Time
}

func (p *port) Now() sim.Time         { return p.now }
func (p *port) Rate() sim.Rate        { return max(p.rate, sim.Mbps) }
func (p *port) WakeAt(at sim.Time)    { p.wake = at }
func (p *port) NewRandom() *rand.Rand { return rand.New(rand.NewPCG(p.seed, 1)) }

func (p *port) Drop(packet *links.Packet, why links.Reason) {
	p.dropped, p.reasons, p.times = append(p.dropped, packet), append(p.reasons, why), append(p.times, p.now)
}

// offer enqueues packets of 1000 bytes, in a flow of their class's number.
func offer(q links.Queue, class links.DSCP, count int) {
	for range count {
		q.Enqueue(&links.Packet{Flow: int(class), DSCP: class, Size: 1000})
	}
}
