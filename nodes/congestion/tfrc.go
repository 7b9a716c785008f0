package congestion

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

// An Equation is a model of TCP's throughput.
type Equation int

// The equations.
const (
	// RFC5348 allows for timeouts, which it takes to last four round trips.
	RFC5348 Equation = iota
	// Zhai takes them to last a round trip and four of its standard deviations (Zhai 2004, 2.8).
	Zhai
	// Mathis leaves timeouts out.
	Mathis
)

// TFRC sends as fast as TCP would with the same loss events and round trip (RFC 5348).
type TFRC struct {
	Equation Equation
	// PacketSize is that of the TCP flow to be matched.
	PacketSize sim.Size
}

// NewController returns a controller at the starting rate.
func (m TFRC) NewController(limits Limits) Controller { return newController(limits, &tfrc{TFRC: m}) }

// throughput evaluates the equation. Times are in seconds.
func (m TFRC) throughput(eventRate, roundTrip, deviation float64) sim.Rate {
	var timeout float64
	switch m.Equation {
	case RFC5348:
		timeout = 4 * roundTrip
	case Zhai:
		timeout = roundTrip + 4*deviation
	}
	p := eventRate
	return sim.Rate(m.PacketSize.Bits() / (roundTrip*math.Sqrt(2*p/3) + timeout*3*math.Sqrt(3*p/8)*p*(1+32*p*p)))
}

// shortestSpan lets the receiving rate take in a few frames, however short the round trip.
const shortestSpan = 100 * sim.Millisecond

type tfrc struct {
	TFRC
	losses lossHistory
	recent recent
	// received holds the receiving rate at the end of the last two rounds.
	received [2]sim.Rate
	// A round lasts a round trip. The RFC's receiver reports once in each.
	roundEnd sim.Time
	// Of the round trip, in seconds. The mean is zero until there is a sample.
	mean, variance float64
}

func (t *tfrc) adjust(rate sim.Rate, f *Feedback) sim.Rate {
	newRound := f.RoundTrip > 0 && f.Now >= t.roundEnd
	if newRound {
		t.sample(f.RoundTrip.Seconds())
	}
	if t.mean == 0 {
		return rate
	}
	roundTrip := sim.Seconds(t.mean)
	for _, p := range f.Packets {
		t.recent.add(p, max(roundTrip, shortestSpan))
		if t.losses.add(p, roundTrip) && t.losses.closed == 1 {
			t.losses.intervals[1] = t.intervalFor(max(t.recent.rate(), t.received[0], t.received[1]))
		}
	}
	limit := 2 * max(t.recent.rate(), t.received[0], t.received[1])
	if newRound {
		t.roundEnd, t.received = f.Now+roundTrip, [2]sim.Rate{t.recent.rate(), t.received[0]}
	}
	switch {
	case t.losses.closed > 0:
		return min(t.allowed(t.losses.eventRate()), limit)
	case newRound:
		return max(rate, min(2*rate, limit))
	}
	return rate
}

func (t *tfrc) sample(roundTrip float64) {
	const gain = 0.1
	if t.mean == 0 {
		t.mean = roundTrip
	}
	difference := roundTrip - t.mean
	t.mean += gain * difference
	t.variance = (1 - gain) * (t.variance + gain*difference*difference)
}

func (t *tfrc) allowed(eventRate float64) sim.Rate {
	return t.throughput(eventRate, t.mean, math.Sqrt(t.variance))
}

// intervalFor returns the loss interval at which the equation gives a rate. It
// replaces the first interval, most of which was sent far more slowly (RFC 5348, 6.3.1).
func (t *tfrc) intervalFor(rate sim.Rate) float64 {
	low, high := 1.0, 1e15
	for high > 1.001*low {
		if middle := math.Sqrt(low * high); t.allowed(1/middle) < rate {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}
