package queue

import (
	"math"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// Priority always serves the first band that has a packet and is within its
// cap, but never interrupts a transmission.
type Priority struct {
	Bands []Band // at least one
}

// A Cap lets a band send at most Burst and one packet more than its rate allows.
type Cap struct {
	// Share of the link's current rate stands in for a Rate of zero. If both are zero, there is no cap.
	Rate  sim.Rate
	Share float64
	Burst sim.Size
	// Borrow lets the band exceed the cap when the link would otherwise idle.
	Borrow bool
}

// NewQueue returns a scheduler with empty bands.
func (s Priority) NewQueue(port links.Port) links.Queue {
	q := &priority{bands: newBands(s.Bands, port), port: port, allowances: make([]*allowance, len(s.Bands))}
	for i, band := range s.Bands {
		if band.Cap.Rate > 0 || band.Cap.Share > 0 {
			q.allowances[i] = &allowance{Cap: band.Cap, bits: band.Cap.Burst.Bits()}
		}
	}
	return q
}

type priority struct {
	bands
	port       links.Port
	allowances []*allowance // nil for a band without a cap
}

func (s *priority) Dequeue() *links.Packet {
	for i, band := range s.queues {
		a := s.allowances[i]
		if a != nil && a.wait(s.port) > 0 {
			continue
		}
		if p := band.Dequeue(); p != nil {
			if a != nil {
				a.bits -= p.Size.Bits()
			}
			return p
		}
	}
	return s.dequeueOverCap()
}

func (s *priority) dequeueOverCap() *links.Packet {
	for i, a := range s.allowances {
		switch {
		case a == nil || a.bits >= 0:
		case !a.Borrow:
			s.port.WakeAt(s.port.Now() + a.wait(s.port))
		default:
			if p := s.queues[i].Dequeue(); p != nil {
				return p
			}
		}
	}
	return nil
}

// An allowance is a token bucket that is paid after the packet has been
// taken, since a band cannot tell beforehand which packet it will give.
type allowance struct {
	Cap
	bits    float64
	updated sim.Time
}

// wait returns how long it is until the band is out of debt.
func (a *allowance) wait(port links.Port) sim.Time {
	rate, now := float64(a.Rate), port.Now()
	if rate == 0 {
		rate = a.Share * float64(port.Rate())
	}
	a.bits, a.updated = min(a.Burst.Bits(), a.bits+rate*(now-a.updated).Seconds()), now
	return sim.Time(math.Ceil(max(0, -a.bits) / rate * float64(sim.Second)))
}
