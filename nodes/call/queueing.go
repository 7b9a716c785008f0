package call

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// queueFrame puts a new frame's packets in the buffer.
func (s *sender) queueFrame(f *sentFrame) {
	s.budget.behind = sim.Never
	for i, packet := range f.Packets {
		slot := s.PacketSlot(f.number, &f.Frame, i)
		slot.Due -= s.onward
		s.budget.behind = min(s.budget.behind, max(0, s.buffer.free-slot.Ready))
		s.joinSpan(f, i)
		s.queuePacket(f.kindOf(i), f, i, packet.Way, slot)
		s.noteSpan(f, i, slot)
	}
	if f.number == s.frames-1 {
		s.closeSpans()
	}
}

// queuePacket puts a packet of a frame in the buffer, and reports whether it
// did: one that can no longer arrive in time is dropped.
func (s *sender) queuePacket(kind string, f *sentFrame, index int, way video.Way, slot video.Slot) bool {
	packet, sends := &f.Packets[index], &f.sends[index]
	l := s.packetLoad(f, index, way)
	if s.expires(way, l, slot, len(sends.attempts) == 0) {
		return false
	}
	p := outgoing{
		label: links.Label{Kind: kind, Frame: f.number, GOB: f.firstUnit(index)}, header: f.header, data: packet.Payload,
		way: way, stream: f.streamOf(index), layer: s.layerOf(f.number, f.encoding, &f.Layout, index),
		wiredOnly: s.wiredOnly(packet), size: s.Header + packet.Size, due: s.PacketSlot(f.number, &f.Frame, index).Due,
	}
	p.header.Packet, p.header.Span, p.header.Unfinished = index, sends.place, s.unfinished(f.number)
	a := s.queue(p, l, slot.Ready)
	sends.attempts = append(sends.attempts, a)
	if !s.proxyMakes(&p) {
		s.audit.Queued(f.number, index, a.leaves)
	}
	return true
}

// expires reports whether a packet is dropped as too late, and if so counts it.
// A stalling player would wait for any that is sent for the first time.
func (s *sender) expires(way video.Way, l load, slot video.Slot, first bool) bool {
	if first && s.stalls() || !s.missesAnyway(way, l, slot) {
		return false
	}
	s.tally.expired += one(s.Measured(s.frame))
	return true
}

// queue puts a packet in the buffer, and charges it to the frame in hand, or else the next.
func (s *sender) queue(p outgoing, l load, ready sim.Time) attempt {
	if p.radio = l.radio; len(s.radios.Options) > 0 {
		p.choice = s.radios.Options[p.way.Radio].Choice
	}
	p.choice.Attempts = p.way.Attempts
	s.budget.spend(l)
	s.energy += l.radio.Energy
	s.tracker.Classes[p.way.Class].Probed = p.label.Kind == rtp.KindProbe
	if p.label.Measured = s.Measured(s.frame); !s.proxyMakes(&p) { // or else it counts once it is made
		s.countQueued(&p)
	}
	sequence, leaves := s.buffer.enter(p, ready, l.time)
	return attempt{sequence: sequence, class: p.way.Class, radio: l.radio, leaves: leaves}
}
