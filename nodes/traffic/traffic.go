// Package traffic holds the sources of cross traffic.
package traffic

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/pcap"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// Packets describes what a source sends.
type Packets struct {
	Rate  sim.Rate
	Size  sim.Size // with headers
	Class links.DSCP
	// Deadline is the delay beyond which a packet counts as late; zero for none.
	Deadline sim.Time
}

// Replies returns false: these sources hear nothing back.
func (Packets) Replies() bool { return false }

// interval is the mean time between packets, in seconds and not rounded.
func (p Packets) interval() float64 { return p.Size.Bits() / float64(p.Rate) }

// CBR sends at a constant rate, the first packet at the flow's start.
type CBR struct{ Packets }

// Launch starts the source.
func (c CBR) Launch(flow *wire.Flow) (wire.Metrics, error) {
	sent := sim.Size(0)
	return c.launch(flow, func() sim.Time {
		at := c.Rate.TimeFor(sent)
		sent += c.Size
		return at
	})
}

// Poisson sends with exponential gaps, at a mean rate.
type Poisson struct{ Packets }

// Launch starts the source.
func (p Poisson) Launch(flow *wire.Flow) (wire.Metrics, error) {
	random := flow.Stream("gaps")
	at := sim.Time(0)
	return p.launch(flow, func() sim.Time {
		at += sim.Seconds(random.ExpFloat64() * p.interval())
		return at
	})
}

// launch sends a packet at each time that next returns, counted from the flow's start.
func (p Packets) launch(flow *wire.Flow, next func() sim.Time) (wire.Metrics, error) {
	s := &source{Packets: p, flow: flow, next: next, lane: flow.Engine.Lane(p.Rate.TimeFor(p.Size))}
	s.schedule()
	return nil, nil
}

type source struct {
	Packets
	flow *wire.Flow
	next func() sim.Time
	lane *sim.Lane
}

func (s *source) schedule() {
	if at := s.flow.Start + s.next(); at < s.flow.Stop {
		s.lane.At(at, s)
	}
}

func (s *source) Handle() {
	now := s.flow.Engine.Now()
	p := s.flow.Forward.NewPacket("data", s.Size, s.Class, now >= s.flow.MeasureFrom)
	if p.Compressible = pcap.UDPHeaders; s.Deadline > 0 {
		p.Due = now + s.Deadline
	}
	s.flow.Forward.Send(p)
	s.schedule()
}
