package optimize

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

// A Transport is one way to send a packet.
type Transport struct {
	Class int
	// Option is the caller's number for the Radio.
	Option int
	// Rate paces the buffer: a packet leaves it Size/Rate after its turn comes,
	// or its air time if that is longer.
	Rate  sim.Rate
	Price sim.Price
	// A payload is cut into fragments of at most MTU, each with a Header.
	Header, MTU sim.Size
	// Transit, unless zero, makes larger packets take longer: Size/Transit is
	// spent on the path, on top of the delay that Loss describes.
	Transit sim.Rate
	// Loss describes one transmission, radios apart. Unrepaired, unless nil, is
	// the share of losses that no repeat makes good.
	Loss, Unrepaired *LossCurve
	// Repaired is the share of losses that parity makes good.
	Repaired float64
	// Reserve is the share of its time that is set aside for repeating it.
	Reserve float64

	Radio Radio // nil for none
	// AirShare, unless zero, says that only source bytes cross the radio, and
	// scales its time, which has a limit of its own, to the problem's.
	AirShare float64
	// Parts is how many parts of a payload bit errors spoil separately.
	Parts int
	// Spread, unless zero, sends no packet of its own.
	Spread Spread
	// Cutting, unless nil, says that a payload is rewritten before it is sent.
	Cutting *Cutting
}

// A Radio is one code rate and power level of the radios on a path.
type Radio interface {
	// Outlook is for a packet of the given size, header included, and payload.
	Outlook(size, payload sim.Size, class int) RadioOutlook
}

// A RadioOutlook is what radios do to one packet.
type RadioOutlook struct {
	// AirTime is how long it keeps others waiting, and Delay how much longer
	// it takes than the path's curve says.
	AirTime, Delay sim.Time
	Energy         sim.Energy
	// Loss is its chance of being dropped. Bursts is the rate, for each bit, of
	// errors that are delivered with it.
	Loss, Bursts float64
	// On the far side of a proxy, parity does not help. These are its chances of
	// being dropped before one, and after one, where no report tells of it.
	Unprotected, Unseen float64
}

// Spoilt returns the chance that some packets of a given number fail where no
// parity helps, or that a part of the given size is delivered with errors.
func (o RadioOutlook) Spoilt(packets int, part float64) float64 {
	if o.Unprotected == 0 && o.Unseen == 0 {
		return o.damage(part)
	}
	return 1 - (1-o.damage(part))*math.Pow((1-o.Unprotected)*(1-o.Unseen), float64(packets))
}

// damage returns the chance that some delivered bytes hold an error.
func (o RadioOutlook) damage(size float64) float64 {
	if o.Bursts == 0 {
		return 0
	}
	return -math.Expm1(-8 * size * o.Bursts)
}

// A Spread shares a payload out among packets that leave later, so that any
// Needed of them restore it. Its Loss does not depend on the payload's turn.
type Spread struct {
	Packets, Needed int
	Loss            float64
	// Typical is what becomes of one of those packets, of TypicalSize.
	Typical     RadioOutlook
	TypicalSize sim.Size
	// Share is the part of the frame that the payload stands for.
	Share float64
}

// A Load is what sending one payload takes.
type Load struct {
	Time   sim.Time
	Cost   sim.Cost
	Energy sim.Energy

	packets           int
	longest           sim.Size // payload of a fragment
	transit           sim.Time
	curve, unrepaired *LossCurve // curve is nil if the loss is fixed
	lossShare         float64
	radioLoss, damage float64
}

// Load returns what it takes to send a payload.
func (t *Transport) Load(payload sim.Size) Load {
	if t.Cutting != nil {
		return t.cutLoad(payload)
	}
	return t.wholeLoad(payload)
}

// Add counts the time, cost and energy of another load too.
func (l *Load) Add(other Load) {
	l.Time, l.Cost, l.Energy = l.Time+other.Time, l.Cost+other.Cost, l.Energy+other.Energy
}

func (t *Transport) wholeLoad(payload sim.Size) Load {
	if s := &t.Spread; s.Packets > 0 {
		rows := (payload + sim.Size(s.Needed) - 1) / sim.Size(s.Needed)
		load := t.SpreadLoad(rows * sim.Size(s.Packets))
		if t.AirShare > 0 {
			share := float64(s.Needed) * (float64(rows) + float64(t.Header)*s.Share) / float64(s.TypicalSize)
			load.Time, load.Energy = max(load.Time, s.Typical.AirTime.Scale(share*t.AirShare)), s.Typical.Energy*sim.Energy(share)
		}
		load.lossShare, load.damage = s.Loss, s.Typical.Spoilt(s.Needed, float64(payload)/float64(t.Parts))
		return load
	}
	room := t.MTU - t.Header
	packets := max(1, (payload+room-1)/room)
	size := payload + packets*t.Header
	load := Load{
		Time: t.Rate.TimeFor(size), Cost: t.Price.Of(size), packets: int(packets), longest: min(payload, room),
		curve: t.Loss, unrepaired: t.Unrepaired, lossShare: 1 - t.Repaired,
	}
	if t.Transit > 0 {
		load.transit = t.Transit.TimeFor(load.longest + t.Header)
	}
	if t.Radio != nil {
		each := t.Radio.Outlook(size/packets, payload/packets, t.Class)
		if t.AirShare > 0 {
			each.AirTime = each.AirTime.Scale(t.AirShare)
		}
		load.Time, load.Energy = max(load.Time, each.AirTime*sim.Time(packets)), each.Energy*sim.Energy(packets)
		load.transit += each.Delay
		load.radioLoss, load.damage = each.Loss, each.Spoilt(load.packets, float64(payload)/float64(max(1, t.Parts)))
	}
	return load
}

// SpreadLoad returns what some bytes of a spread frame's packets take.
func (t *Transport) SpreadLoad(size sim.Size) Load {
	share, typical := float64(size)/float64(t.Spread.TypicalSize), &t.Spread.Typical
	if t.AirShare > 0 {
		share = 0
	}
	return Load{
		Time: max(t.Rate.TimeFor(size), typical.AirTime.Scale(share)),
		Cost: t.Price.Of(size), Energy: typical.Energy * sim.Energy(share),
	}
}

// Loss returns the probability that any fragment is lost or late, if the last
// leaves slack before it is due (equations 2.9 and 5.2). Damage counts as loss.
func (l *Load) Loss(slack sim.Time) float64 {
	loss := l.lossShare
	if l.curve != nil {
		each := l.miss(slack)
		if l.curve.At(slack-l.transit) < 1 { // the parity of a packet that is sure to be late is later still
			each *= l.lossShare * l.unrepeated(slack)
		}
		loss = each
		for range l.packets - 1 {
			loss += (1 - loss) * each
		}
	}
	return loss + (1-loss)*l.damage
}

func (l *Load) miss(slack sim.Time) float64 {
	miss := l.curve.At(slack - l.transit)
	return miss + (1-miss)*l.radioLoss
}

func (l *Load) unrepeated(slack sim.Time) float64 {
	if l.unrepaired == nil {
		return 1
	}
	return l.unrepaired.At(slack - l.transit)
}
