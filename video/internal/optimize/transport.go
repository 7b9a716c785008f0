package optimize

import (
	"math/bits"

	"github.com/vidsim/vidsim/sim"
)

// A Transport is one way to send a packet.
type Transport struct {
	Class int
	// Rate paces the buffer: a packet leaves it Size/Rate after its turn comes.
	Rate  sim.Rate
	Price sim.Price
	// A payload is cut into fragments of at most MTU, each with a Header.
	Header, MTU sim.Size
	// Transit, unless zero, makes larger packets take longer: Size/Transit is
	// spent on the path, on top of the delay that Loss describes.
	Transit sim.Rate
	Loss    *LossCurve
	// Repaired is the share of those losses that parity makes good.
	Repaired float64
	// Reserve is the share of its time that is set aside for repeating it.
	Reserve float64
	// Spread, unless zero, sends no packet of its own.
	Spread Spread
}

// A Spread shares a payload out among packets that leave later, so that any
// Needed of them restore it. Its Loss does not depend on the payload's turn.
type Spread struct {
	Packets, Needed int
	Loss            float64
}

// A Load is what sending one payload takes.
type Load struct {
	Time sim.Time
	Cost sim.Cost

	packets   int
	longest   sim.Size
	transit   sim.Time
	curve     *LossCurve // nil if the loss is fixed
	lossShare float64
}

// Load returns what it takes to send a payload.
func (t *Transport) Load(payload sim.Size) Load {
	if s := t.Spread; s.Packets > 0 {
		size := (payload + sim.Size(s.Needed) - 1) / sim.Size(s.Needed) * sim.Size(s.Packets)
		return Load{Time: t.Rate.TimeFor(size), Cost: t.Price.Of(size), lossShare: s.Loss}
	}
	room := t.MTU - t.Header
	packets := max(1, (payload+room-1)/room)
	size := payload + packets*t.Header
	load := Load{
		Time: t.Rate.TimeFor(size), Cost: t.Price.Of(size),
		packets: int(packets), longest: min(size, t.MTU), curve: t.Loss, lossShare: 1 - t.Repaired,
	}
	if t.Transit > 0 {
		load.transit = t.Transit.TimeFor(load.longest)
	}
	return load
}

// Loss returns the probability that any fragment is lost or late, if the last
// leaves slack before it is due (equation 2.9).
func (l *Load) Loss(slack sim.Time) float64 {
	if l.curve == nil {
		return l.lossShare
	}
	each := l.curve.At(slack - l.transit)
	if each < 1 { // the parity of a packet that is sure to be late is later still
		each *= l.lossShare
	}
	loss := each
	for range l.packets - 1 {
		loss += (1 - loss) * each
	}
	return loss
}

// A LossCurve gives the probability that a packet has not arrived a given time
// after it left. It never rises with that time.
type LossCurve struct {
	// Values holds the probability after 0, 1, 2 and more Steps.
	Values []float64
	shift  uint // the step is a power of two, which spares the search a division
}

// curveStepBits gives a curve between 128 and 256 steps.
const curveStepBits = 8

// NewLossCurve returns a curve of zeros that reaches as far as span.
func NewLossCurve(span sim.Time) *LossCurve {
	shift := uint(max(0, bits.Len64(uint64(span))-curveStepBits))
	return &LossCurve{Values: make([]float64, span>>shift+1), shift: shift}
}

// Step returns the time between Values.
func (c *LossCurve) Step() sim.Time { return 1 << c.shift }

// At returns the value at the last step not after slack.
func (c *LossCurve) At(slack sim.Time) float64 {
	if slack < 0 {
		return 1
	}
	return c.Values[min(int(slack>>(c.shift&63)), len(c.Values)-1)]
}
