// Package join decides how many layers a receiver takes, from the packets that it gets.
package join

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/sim"
)

// A Method is a way to choose.
type Method uint8

const (
	// Fixed holds the same layers throughout.
	Fixed Method = iota
	// Probe tries another layer from time to time, and gives it up if packets go
	// missing (McCanne, Jacobson and Vetterli, receiver-driven layered multicast).
	Probe
	// Equation holds the layers that fit the rate of a TCP flow with the same loss and round trip.
	Equation
)

// Settings are one receiver's. The zero value holds every layer.
type Settings struct {
	Method Method
	// Layers is how many Fixed holds; zero for all.
	Layers int
	// Wait is the least mean time before a layer is tried, and Trial the time over which packets are judged.
	Wait, Trial sim.Time
	// Threshold is the share of missing packets that Probe tolerates.
	Threshold float64
}

// First returns how many of a flow's layers the receiver holds at the start.
func (s Settings) First(layers int) int {
	switch {
	case s.Method != Fixed:
		return 1
	case s.Layers > 0:
		return min(s.Layers, layers)
	}
	return layers
}

// MostLayers is the most that a flow can have.
const MostLayers = 4

// Rates holds, for each layer, the sender's recent rate in it and those below it together.
type Rates [MostLayers]sim.Rate

// Trials holds, for each layer, when the sender last heard that a receiver was trying it; zero if never.
type Trials [MostLayers]sim.Time

// An Arrival is a packet of a layer that the receiver holds.
type Arrival struct {
	Layer int
	// Sequence counts the packets of that layer.
	Sequence uint64
	Delay    sim.Time
	Late     bool
	Rates    Rates
	Trials   Trials
}

const (
	longestWait = 600 * sim.Second
	// A layer that has been held for this many trials on end has its wait halved.
	trialsToRelax = 15
	// A receiver drops a layer after so many congested periods in a row. It bears more
	// if another has announced a trial of a higher layer within othersTrial periods.
	usualPatience, longPatience, othersTrial = 2, 5, 6
	// fewestMissed keeps one unlucky packet from ending a trial early.
	fewestMissed = 3
	// Each trial's packets count this much less, a trial later, in the equation's loss rate.
	lossMemory          = 7.0 / 8
	tcpPacket  sim.Size = 1500
)

type state uint8

const (
	steady   state = iota
	trying         // the top layer is on trial
	draining       // a layer has been left, and the queues still hold its packets
)

// A period is what has arrived since the last verdict.
type period struct {
	arrived, late, lost int
	delay               sim.Time // in all
}

func (p period) meanDelay() sim.Time { return p.delay / sim.Time(p.arrived) }

// A Receiver adds and drops layers.
type Receiver struct {
	Settings
	engine *sim.Engine
	random *rand.Rand
	hold   func(layers int)

	layers, held int
	state        state
	// since is when the period began, and nextTry the earliest time to add a layer.
	since, nextTry sim.Time
	period         period
	// These count the latest periods, so one is zero.
	calmPeriods, congestedPeriods int
	// lastDelay is the mean of the last period.
	lastDelay sim.Time
	// patience is how many periods of the present congestion it bears; zero if there is none.
	patience int
	waits    [MostLayers]sim.Time
	// expected is each layer's next sequence number, or zero before its first packet.
	expected [MostLayers]uint64
	rates    Rates
	// trials are those announced, and blamed those of them that it has learned from.
	trials, blamed Trials
	// These fade by lossMemory.
	lost, sent float64
}

// NewReceiver returns one that holds the base layer from the given time, and calls hold at each change.
func NewReceiver(s Settings, layers int, start sim.Time, engine *sim.Engine, random *rand.Rand, hold func(layers int)) *Receiver {
	r := &Receiver{Settings: s, engine: engine, random: random, hold: hold, layers: layers, held: 1, since: start}
	for i := range r.waits {
		r.waits[i] = s.Wait
	}
	r.putOffNextTry(start)
	return r
}

// Arrived takes in a packet, and may add or drop a layer.
func (r *Receiver) Arrived(a Arrival) {
	r.count(a)
	now := r.engine.Now()
	switch {
	case now >= r.since+r.Trial:
		r.endPeriod(now)
	case r.state == trying && r.Method == Probe && r.period.lost+r.period.late >= fewestMissed && r.congested():
		r.drop(now)
	case r.state == steady && r.calmPeriods > 0 && now >= r.nextTry && r.hasRoom():
		r.expected[r.held] = 0
		r.change(r.held+1, trying, now)
	}
}

func (r *Receiver) count(a Arrival) {
	p, expected := &r.period, &r.expected[a.Layer]
	switch {
	case a.Sequence < *expected: // overtaken, and so counted as lost
		p.lost = max(0, p.lost-1)
	case *expected > 0:
		p.lost += int(a.Sequence - *expected)
	}
	*expected, r.rates, r.trials = max(*expected, a.Sequence+1), a.Rates, a.Trials
	if p.arrived, p.delay = p.arrived+1, p.delay+a.Delay; a.Late {
		p.late++
	}
}

func (r *Receiver) endPeriod(now sim.Time) {
	congested, rising := r.congested(), r.period.meanDelay() > r.lastDelay
	falling := r.period.meanDelay() < r.lastDelay
	r.lastDelay = r.period.meanDelay()
	switch {
	case r.state == draining:
		// A deep queue makes packets late for as long as it takes to empty.
		if !congested || !falling {
			r.state = steady
		}
	case congested:
		r.calmPeriods, r.congestedPeriods = 0, r.congestedPeriods+1
		if r.patience != usualPatience { // or it began before any trial
			r.patience = r.blameOthers(now)
		}
		if r.held > 1 && (r.state == trying || r.congestedPeriods >= r.patience) {
			r.drop(now)
			return
		}
	default:
		if !rising { // or a queue may be hiding that the layer on trial does not fit
			r.state = steady
		}
		if r.calmPeriods, r.congestedPeriods, r.patience = r.calmPeriods+1, 0, 0; r.calmPeriods%trialsToRelax == 0 {
			r.waits[r.held-1] = max(r.Wait, r.waits[r.held-1]/2)
		}
	}
	r.beginPeriod(now)
}

// blameOthers puts congestion down to any recent trial of a layer that the receiver lacks, and
// backs off from that layer as if the trial had been its own. It returns how many such periods to bear.
func (r *Receiver) blameOthers(now sim.Time) (patience int) {
	for layer := r.layers - 1; layer >= r.held; layer-- {
		if at := r.trials[layer]; at > 0 && now-at <= othersTrial*r.Trial {
			if r.blamed[layer] != at {
				r.blamed[layer] = at
				r.backOff(layer)
				r.putOffNextTry(now)
			}
			return longPatience
		}
	}
	return usualPatience
}

func (r *Receiver) backOff(layer int) {
	r.waits[layer] = max(r.Wait, min(2*r.waits[layer], longestWait))
}

func (r *Receiver) beginPeriod(now sim.Time) {
	p := r.period
	r.lost, r.sent = lossMemory*(r.lost+float64(p.lost)), lossMemory*(r.sent+float64(p.lost+p.arrived))
	r.since, r.period = now, period{}
}

func (r *Receiver) congested() bool {
	if r.Method == Equation {
		return r.rates[r.held-1] > r.friendlyRate()
	}
	p := r.period
	return float64(p.lost+p.late) > r.Threshold*float64(p.lost+p.arrived)
}

func (r *Receiver) hasRoom() bool {
	if r.held == r.layers || r.congested() {
		return false
	}
	return r.Method == Probe || r.rates[r.held] <= r.friendlyRate()
}

// friendlyRate is 1.22 x MTU / (RTT x sqrt(p)), with twice the one-way delay for the round trip.
func (r *Receiver) friendlyRate() sim.Rate {
	p := r.period
	loss := (r.lost + float64(p.lost)) / (r.sent + float64(p.lost+p.arrived))
	roundTrip := 2 * p.meanDelay().Seconds()
	return sim.Rate(1.22 * tcpPacket.Bits() / (roundTrip * math.Sqrt(loss)))
}

// drop leaves the top layer, and doubles the wait before it is tried again.
func (r *Receiver) drop(now sim.Time) {
	top := r.held - 1
	r.backOff(top)
	r.lastDelay, r.blamed[top], r.patience = sim.Never, r.trials[top], usualPatience
	if r.state == trying { // others may be trying it still
		r.patience = 0
	}
	r.change(top, draining, now)
}

func (r *Receiver) change(held int, next state, now sim.Time) {
	r.held, r.state, r.calmPeriods, r.congestedPeriods = held, next, 0, 0
	r.beginPeriod(now)
	r.putOffNextTry(now)
	r.hold(held)
}

// putOffNextTry draws the wait, so that receivers do not try in step.
func (r *Receiver) putOffNextTry(now sim.Time) {
	if r.held < r.layers {
		r.nextTry = now + sim.Seconds(r.waits[r.held].Seconds()*(0.5+r.random.Float64()))
	}
}
