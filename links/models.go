package links

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/sim"
)

// A Queue holds the packets that wait for a link's transmitter.
type Queue interface {
	// Enqueue takes a packet. The queue may drop it, or any other, through its Port.
	Enqueue(p *Packet)
	// Dequeue returns the packet to transmit now, or nil if there is none.
	Dequeue() *Packet
}

// A Port is what a queue may ask of its link.
type Port interface {
	Now() sim.Time
	// Drop ends a packet that the queue has been given.
	Drop(p *Packet, why Reason)
}

// A QueueModel makes a fresh queue for each link of each run. Like all
// models, it is shared by parallel runs and so holds settings, never state.
type QueueModel interface {
	NewQueue(port Port) Queue
}

// A Loss decides which transmitted packets the channel destroys.
type Loss interface {
	Loses(p *Packet, now sim.Time) bool
}

// A LossModel makes a fresh Loss for each link of each run.
type LossModel interface {
	NewLoss(random *rand.Rand) Loss
	// MeanLoss is the long-run share of packets lost, which a sender with
	// given knowledge is told.
	MeanLoss() float64
}

// A JitterModel is a random delay, drawn independently for each packet.
type JitterModel interface {
	Draw(random *rand.Rand) sim.Time
	// CDF returns the probability of a delay no longer than the given one.
	CDF(delay sim.Time) float64
}
