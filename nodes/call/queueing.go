package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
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

// queueFrame puts a new frame's packets in the buffer.
func (s *sender) queueFrame(f *sentFrame) {
	s.budget.behind = sim.Never
	for i, packet := range f.Packets {
		slot := s.PacketSlot(f.number, &f.Frame, i)
		slot.Due -= s.onward
		s.budget.behind = min(s.budget.behind, max(0, s.buffer.free-slot.Ready))
		if s.Protection != nil && packet.Bundle != framing.None {
			s.joinSpan(f, i, &s.Protection.Of[f.frameType][f.Bundles[packet.Bundle].Part])
		}
		s.queuePacket(f, i, packet.Way, slot)
		s.noteSpan(f, i, slot)
	}
	if f.number == s.frames-1 {
		s.closeSpans()
	}
}

// queuePacket puts a packet of a frame in the buffer, and reports whether it
// did: one that can no longer arrive in time is dropped.
func (s *sender) queuePacket(f *sentFrame, index int, way video.Way, slot video.Slot) bool {
	packet, sends := &f.Packets[index], &f.sends[index]
	wiredOnly, l := packet.Parity && s.proxied(), s.load(way, packet.Size)
	if wiredOnly {
		l = s.parityLoad(f, index, way)
	}
	first := len(sends.attempts) == 0
	if s.missesAnyway(way, l, slot) && (!first || !s.stalls()) {
		if s.Measured(s.frame) {
			s.tally.expired++
		}
		return false
	}
	label := links.Label{Kind: rtp.KindVideo, Frame: f.number, GOB: f.firstUnit(index)}
	if f.number < s.frame && (!first || !s.schedules()) {
		label.Kind = rtp.KindRepeat
	} else if packet.Parity {
		label.Kind = rtp.KindParity
	}
	p := outgoing{
		label: label, header: f.header, data: packet.Payload, stream: f.streamOf(index),
		way: way, wiredOnly: wiredOnly, size: s.Header + packet.Size, due: s.PacketSlot(f.number, &f.Frame, index).Due,
	}
	p.header.Packet, p.header.Span, p.layer = index, sends.place, s.layerOf(f.number, f.encoding, &f.Layout, index)
	p.header.Unfinished = s.unfinished(f.number)
	a := s.queue(p, l, slot.Ready)
	sends.attempts = append(sends.attempts, a)
	if !s.proxyMakes(&p) {
		s.audit.Queued(f.number, index, a.leaves)
	}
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

const probeInterval = 100 * sim.Millisecond

// probe sends an empty packet in each idle class that looks worse than
// another, so that the sender notices when it recovers.
func (s *sender) probe(now sim.Time) {
	if s.KnowledgeGiven || !s.Feedback || s.Stream != nil && !s.weighs() {
		return
	}
	best, slack := 1.0, s.tracker.Slack()
	for _, class := range s.tracker.Classes {
		best = min(best, class.Missing.At(slack))
	}
	size, advance := max(s.Header, 1), video.Spending{}
	if s.Stream != nil {
		advance = s.budget.advance(s.frame + 1)
	}
	for i, class := range s.tracker.Classes {
		idle := now-s.lastQueued(i) >= probeInterval-s.Period/2
		if idle && class.Missing.At(slack) > best && s.budget.affords(s.load(video.Way{Class: i}, 0), advance) {
			s.queue(outgoing{
				label: links.Label{Kind: rtp.KindProbe, Frame: rtp.NoFrame, GOB: -1}, header: rtp.Header{Frame: rtp.NoFrame},
				way: video.Way{Class: i}, size: size, due: now + s.Horizon(),
			}, s.load(video.Way{Class: i}, size-s.Header), now)
		}
	}
}

// lastQueued returns when the newest packet of a class left, or will leave.
func (s *sender) lastQueued(class int) sim.Time {
	for i := s.buffer.waiting.Len() - 1; i >= 0; i-- {
		if p := s.buffer.waiting.At(i); p.way.Class == class {
			return p.leaves
		}
	}
	return s.tracker.Classes[class].LastSent
}

// firstAttempt returns that of a packet, if it had one.
func (s *sender) firstAttempt(frame, packet int) (attempt, bool) {
	for i := range s.history.frames.Len() {
		if f := s.history.at(i); f.number == frame && len(f.sends[packet].attempts) > 0 {
			return f.sends[packet].attempts[0], true
		}
	}
	return attempt{}, false
}
