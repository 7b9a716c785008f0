package congestion

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// NADA steers by queueing delay and loss (RFC 8698), with all its sums done at
// the sender. A flow settles where that delay is Priority times Reference
// times its maximum rate over its rate.
type NADA struct {
	Priority  float64  // PRIO
	Reference sim.Time // XREF
	// FilterRamp ends the fast ramp on the filtered delay alone, where the RFC
	// does so on any one packet's, and so takes jitter for a queue.
	FilterRamp bool
}

// NewController returns a controller at the starting rate.
func (m NADA) NewController(limits Limits) Controller {
	n := &nada{NADA: m, maxRate: limits.Max}
	for i := range n.delays {
		n.delays[i] = sim.Never
	}
	return newController(limits, n)
}

// The defaults of RFC 8698, with its names for them.
const (
	updateInterval = 100 * sim.Millisecond // DELTA
	observedSpan   = 500 * sim.Millisecond // LOGWIN
	filterTaps     = 15

	offsetGain       = 0.5                   // KAPPA
	changeGain       = 2.0                   // ETA
	longestRoundTrip = 500 * sim.Millisecond // TAU

	emptyQueue   = 10 * sim.Millisecond  // QEPS
	filterDelay  = 120 * sim.Millisecond // DFILT
	steepestRamp = 0.5                   // GAMMA_MAX
	rampQueue    = 50 * sim.Millisecond  // QBOUND

	lossMemory    = 7.0                  // MULTILOSS
	warpFrom      = 50 * sim.Millisecond // QTH
	warpSteepness = 0.5                  // LAMBDA

	referenceLoss = 0.01                 // PLRREF
	lossPenalty   = 10 * sim.Millisecond // DLOSS
	lossSmoothing = 0.1                  // ALPHA
)

const (
	// strongestSignal is the bound in the authors' ns-3 model. Without one, the
	// fall of the signal after heavy loss would throw the rate to its maximum.
	strongestSignal = 500 * sim.Millisecond
	// alike is the least ratio of two packet sizes that count as the same.
	alike = 0.9
)

type nada struct {
	NADA
	maxRate sim.Rate

	recent    recent
	losses    lossHistory
	roundTrip sim.Time
	// delays are the latest one-way delays, of which arrivals have been seen in all.
	delays   [filterTaps]sim.Time
	arrivals int
	// base is of all packets, and largeBase of those about as large as any so far.
	base, largeBase leastDelay
	largeSize       sim.Size
	// queuedUntil is when the last packet that met a queue leaves the observed span.
	queuedUntil sim.Time

	updated   sim.Time
	lossRatio float64
	signal    sim.Time // x_prev
}

func (n *nada) adjust(rate sim.Rate, f *Feedback) sim.Rate {
	if n.arrivals == 0 {
		n.updated = f.Now
	}
	if f.RoundTrip > 0 {
		n.roundTrip = f.RoundTrip
	}
	for _, p := range f.Packets {
		n.add(p)
	}
	elapsed := f.Now - n.updated
	if elapsed < updateInterval {
		return rate
	}
	n.lossRatio += lossSmoothing * (n.recent.lossRatio() - n.lossRatio)
	previous := n.signal
	n.updated, n.signal = f.Now, n.congestionSignal()
	if n.recent.lost == 0 && n.recent.end >= n.queuedUntil {
		return n.rampUp(rate)
	}
	// A long silence has already been answered by halving.
	return n.gradual(rate, min(elapsed, longestRoundTrip), n.signal-previous)
}

func (n *nada) add(p Packet) {
	n.recent.add(p, observedSpan)
	n.losses.add(p, n.roundTrip)
	if p.Lost() {
		return
	}
	delay := p.Arrived - p.Sent
	n.delays[n.arrivals%filterTaps] = delay
	n.arrivals++
	n.base.add(delay, p.Arrived)
	if float64(p.Size)*alike > float64(n.largeSize) {
		n.largeSize, n.largeBase = p.Size, leastDelay{}
	}
	if float64(p.Size) >= alike*float64(n.largeSize) {
		n.largeBase.add(delay, p.Arrived)
	}
	// The time to transmit a large packet is no queue, so single packets are
	// held against the base delay of large ones. For one size, this is the RFC's test.
	if n.queueing() >= emptyQueue || !n.FilterRamp && delay-n.largeBase.get() >= emptyQueue {
		n.queuedUntil = n.recent.end + observedSpan
	}
}

// queueing returns the filtered queueing delay.
func (n *nada) queueing() sim.Time { return max(0, slices.Min(n.delays[:])-n.base.get()) }

// congestionSignal is equation 2. No queue here marks packets, so it has no term for marks.
func (n *nada) congestionSignal() sim.Time {
	loss := n.lossRatio / referenceLoss
	return min(n.warp(n.queueing())+lossPenalty.Scale(loss*loss), strongestSignal)
}

// warp is equation 1: while losses recur, a long queue is put down to
// loss-based flows, and giving way to it would only starve this one.
func (n *nada) warp(delay sim.Time) sim.Time {
	if n.losses.closed == 0 || delay < warpFrom {
		return delay
	}
	warped := warpFrom.Scale(math.Exp(-warpSteepness * float64(delay-warpFrom) / float64(warpFrom)))
	// Once the last loss has expired, the warping fades over one more interval.
	faded := min(max(n.losses.intervals[0]/n.losses.meanClosed()-lossMemory, 0), 1)
	return warped + (delay - warped).Scale(faded)
}

// rampUp is equations 3 and 4.
func (n *nada) rampUp(rate sim.Rate) sim.Rate {
	growth := min(steepestRamp, float64(rampQueue)/float64(n.roundTrip+updateInterval+filterDelay))
	return max(rate, sim.Rate(1+growth)*n.recent.rate())
}

// gradual is equations 5 to 7.
func (n *nada) gradual(rate sim.Rate, elapsed, change sim.Time) sim.Rate {
	const tau = float64(longestRoundTrip)
	offset := float64(n.signal) - n.Priority*float64(n.Reference)*float64(n.maxRate/rate)
	return rate * sim.Rate(1-offsetGain*(float64(elapsed)/tau*offset/tau+changeGain*float64(change)/tau))
}
