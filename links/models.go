package links

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/sim"
)

// A Queue holds the packets that wait for a link's transmitter. Each packet
// that it is given must leave it exactly once, by Dequeue or by Port.Drop.
type Queue interface {
	// Enqueue takes a packet. The queue may drop it, or any other, through its Port.
	Enqueue(p *Packet)
	// Dequeue returns the packet to transmit now, or nil if there is none. It
	// is called whenever the transmitter is free, even if the queue is empty.
	// A queue that returns nil while it holds packets must call Port.WakeAt.
	Dequeue() *Packet
}

// A Port is what a queue may ask of its link.
type Port interface {
	Now() sim.Time
	// Rate returns the link's current rate, or the mean of its trace.
	Rate() sim.Rate
	// Drop ends a packet that the queue has been given.
	Drop(p *Packet, why Reason)
	// WakeAt asks for a call of Dequeue no later than the given time, or as
	// soon after it as the transmitter is free. The wish holds until the next call.
	WakeAt(at sim.Time)
	// NewRandom returns a random stream that nothing else uses. Call it from NewQueue.
	NewRandom() *rand.Rand
}

// A QueueModel makes a fresh queue for each link of each run. Like all
// models, it is shared by parallel runs and so holds settings, never state.
type QueueModel interface {
	NewQueue(port Port) Queue
}

// A Loss decides which transmitted packets the channel destroys.
type Loss interface {
	// Loses is called once for each packet, in order, as its last bit leaves.
	Loses(p *Packet, now sim.Time) bool
}

// A LossModel makes a fresh Loss for each link of each run. A model
// whose losses come in bursts should also have a method MeanBurst() float64,
// which returns the mean number of packets lost in a row.
type LossModel interface {
	// NewLoss is given the only random numbers that the Loss may use.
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

// A Replay gives packets, one by one, the fates of those in a recording.
type Replay interface {
	// Next returns no delay for a lost packet.
	Next() (delay sim.Time, lost bool)
}

// A ReplayModel makes a fresh Replay for each link of each run, and has the
// statistics that a sender with given knowledge is told.
type ReplayModel interface {
	// NewReplay is given the only random numbers that the Replay may use.
	NewReplay(random *rand.Rand) Replay
	MeanLoss() float64
	// MeanBurst is the mean number of packets lost in a row.
	MeanBurst() float64
	LeastDelay() sim.Time
	// CDF returns the share of arriving packets whose delay exceeds the least by no more than the given time.
	CDF(excess sim.Time) float64
}
