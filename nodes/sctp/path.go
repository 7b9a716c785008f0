package sctp

import (
	"math"

	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/sim"
)

// The constants of RFC 9260, section 7.2.
const (
	initialWindow sim.Size = 4404
	// leastThreshold counts full packets.
	leastThreshold = 4
)

// A path is what the sender knows of one way to the receiver.
type path struct {
	*association
	index int

	// window counts full packets, and flight the bytes of chunks that are taken to be in the network.
	window transport.Window
	flight sim.Size
	// Fast recovery lasts until recoverAt is acknowledged.
	recoverAt tsn
	lastData  sim.Time

	roundTrip transport.RoundTrip
	timeout   sim.Time
	// One chunk at a time is timed, unless timed is zero.
	timed      tsn
	timedFrom  sim.Time
	retransmit *sim.Timer

	// confirmed is true once it has been seen to work, and strikes counts the timeouts since it last was.
	confirmed bool
	strikes   int
	heartbeat *sim.Timer
	// probing is true while a heartbeat is unanswered.
	probing bool
}

func newPath(s *sender, index int) *path {
	p := &path{association: s.association, index: index}
	p.window = transport.Window{Size: min(4, max(2, p.packets(initialWindow))), Threshold: math.Inf(1), Law: transport.Reno{}}
	p.timeout = min(p.roundTrip.Timeout(p.MinTimeout), p.MaxTimeout)
	p.retransmit = s.flow.Engine.NewTimer(func() { s.timedOut(p) })
	p.heartbeat = s.flow.Engine.NewTimer(func() { s.heartbeatDue(p) })
	return p
}

func (p *path) packets(size sim.Size) float64 { return float64(size) / float64(p.room) }

// full allows the last packet to overstep the window (RFC 9260, 6.1).
func (p *path) full() bool { return p.packets(p.flight) >= p.window.Size }

func (p *path) works() bool { return p.confirmed && p.strikes < p.FailoverAfter }

func (p *path) restartTimer() { p.retransmit.Set(p.now() + p.timeout) }

func (p *path) sample(sent sim.Time) {
	p.roundTrip.Add(max(p.now()-sent, sim.Nanosecond))
	p.timeout = min(p.roundTrip.Timeout(p.MinTimeout), p.MaxTimeout)
}

// strike notes a timeout.
func (p *path) strike() {
	p.strikes++
	p.timeout = min(2*p.timeout, p.MaxTimeout)
}

// reduce halves the window for a loss, or returns it to slow start for a timeout.
func (p *path) reduce(timedOut bool) {
	p.window.Lost(p.window.Size)
	p.window.Threshold = max(p.window.Threshold, leastThreshold)
	if p.window.Size = p.window.Threshold; timedOut {
		p.window.Size = 1
	}
}

// resume halves the window for each timeout's worth of time in which no data was sent (RFC 9260, 7.2.1).
func (p *path) resume() {
	for idle := p.now() - p.lastData; idle >= p.timeout && p.window.Size > leastThreshold; idle -= p.timeout {
		p.window.Size = max(p.window.Size/2, leastThreshold)
	}
	p.lastData = p.now()
}
