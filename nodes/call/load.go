package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A load is what one packet takes.
type load struct {
	// time is that of the sender's buffer, and wired that at the flow's own rate.
	time, wired sim.Time
	cost        sim.Cost
	radio       video.RadioOutlook
}

func (s *sender) load(way video.Way, payload sim.Size) load {
	l := s.wiredLoad(way, payload)
	if len(s.radios.Options) > 0 {
		l.radio = s.radios.Options[way.Radio].Outlook(max(s.Header+payload, 1), payload, way.Class)
		l.radio.Loss += (1 - l.radio.Loss) * l.radio.Unprotected // which reports tell of like any other
		if !s.proxyTakesRadio() && l.time > 0 {                  // an unpaced stream leaves the waiting to the link
			l.time = max(l.time, l.radio.AirTime)
		}
	}
	return l
}

func (s *sender) wiredLoad(way video.Way, payload sim.Size) load {
	class, size := &s.request.Classes[way.Class], max(s.Header+payload, 1)
	time := class.Rate.TimeFor(size)
	return load{time: time, wired: time, cost: class.Price.Of(size)}
}

func (s *sender) packetLoad(f *sentFrame, packet int, way video.Way) load {
	if s.wiredOnly(&f.Packets[packet]) {
		return s.parityLoad(f, packet, way)
	}
	return s.load(way, f.Packets[packet].Size)
}

// parityLoad is for parity that a proxy keeps off the radios. One beyond the
// sender's radio makes it only if all sources of its block get that far.
func (s *sender) parityLoad(f *sentFrame, packet int, way video.Way) load {
	l := s.wiredLoad(way, f.Packets[packet].Size)
	if s.uplink == nil {
		return l
	}
	block := f.Blocks[slices.IndexFunc(f.Blocks, func(b framing.Block) bool { return packet < b.End })]
	for i := block.First; !f.Packets[i].Parity; i++ {
		a, sent := f.sends[i].latest()
		if !sent {
			a.radio.Unprotected = 1
		}
		l.radio.Unprotected += (1 - l.radio.Unprotected) * a.radio.Unprotected
	}
	l.time, l.radio.Loss = 0, l.radio.Unprotected
	return l
}

// departure returns when a payload would leave if it were queued next.
func (s *sender) departure(way video.Way, payload sim.Size, ready sim.Time) sim.Time {
	return max(s.buffer.free, ready) + s.load(way, payload).time
}

func (s *sender) tooLate(way video.Way, payload sim.Size, ready, due sim.Time) bool {
	return s.missesAnyway(way, s.load(way, payload), video.Slot{Ready: ready, Due: due})
}

func (s *sender) missesAnyway(way video.Way, l load, slot video.Slot) bool {
	return max(s.buffer.free, slot.Ready)+l.time+s.tracker.Classes[way.Class].Floor > slot.Due
}
