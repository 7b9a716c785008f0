package congestion_test

import (
	"math/rand/v2"
	"slices"

	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/sim"
)

const (
	ms     = sim.Millisecond
	second = sim.Second

	packetSize     sim.Size = 500
	oneWay                  = 50 * ms
	reportInterval          = 20 * ms
	longestQueue            = 300 * ms
)

var limits = congestion.Limits{Min: 150 * sim.Kbps, Start: 150 * sim.Kbps, Max: 1500 * sim.Kbps}

// A source sends packets at whatever rate its controller says, into a bottleneck.
type source struct {
	congestion.Controller
	nextPacket, nextReport sim.Time
	// The first reported of its packets have been told to the controller.
	packets  []congestion.Packet
	reported int
}

func newSource(model congestion.Model, l congestion.Limits, start sim.Time) *source {
	return &source{Controller: model.NewController(l), nextPacket: start, nextReport: start}
}

// A bottleneck is a drop-tail queue worked out by Lindley's recursion.
type bottleneck struct {
	capacity sim.Rate
	// loses, unless nil, loses packets besides those that find the queue full.
	loses func(number int, now sim.Time) bool
	// spike is added to the delay of every tenth packet.
	spike sim.Time
}

func (b bottleneck) run(duration sim.Time, sources ...*source) {
	var idleAt sim.Time
	random := rand.New(rand.NewPCG(1, 2)) // uneven gaps keep sources from locking each other out of a full queue
	for {
		s := slices.MinFunc(sources, func(a, b *source) int { return int(a.nextPacket - b.nextPacket) })
		now := s.nextPacket
		if now >= duration {
			return
		}
		for ; s.nextReport <= now; s.nextReport += reportInterval {
			s.report(s.nextReport)
		}
		p := congestion.Packet{Size: packetSize, Sent: now, Arrived: sim.Never}
		if idleAt-now < longestQueue && (b.loses == nil || !b.loses(len(s.packets), now)) {
			idleAt = max(idleAt, now) + b.capacity.TimeFor(packetSize)
			if p.Arrived = idleAt + oneWay; len(s.packets)%10 == 1 {
				p.Arrived += b.spike
			}
		}
		s.packets = append(s.packets, p)
		s.nextPacket += s.Rate(now).TimeFor(packetSize).Scale(0.5 + random.Float64())
	}
}

// report tells of the packets up to the last that had arrived one way's delay ago.
func (s *source) report(now sim.Time) {
	feedback, from := congestion.Feedback{Now: now}, s.reported
	for i := from; i < len(s.packets) && s.packets[i].Sent < now; i++ {
		if p := s.packets[i]; p.Arrived+oneWay <= now {
			s.reported, feedback.RoundTrip = i+1, p.Arrived-p.Sent+oneWay
		}
	}
	feedback.Packets = s.packets[from:s.reported]
	s.Observe(&feedback)
}

// measure returns the sending rate and the median delay beyond propagation of what was sent between two times.
func (s *source) measure(from, to sim.Time) (kbps, queueMs float64) {
	var sent sim.Size
	var delays []sim.Time
	for _, p := range s.packets {
		if p.Sent >= from && p.Sent < to {
			sent, delays = sent+p.Size, append(delays, p.Arrived-p.Sent-oneWay)
		}
	}
	slices.Sort(delays)
	return sent.Over(to - from).Kbps(), delays[len(delays)/2].Milliseconds()
}
