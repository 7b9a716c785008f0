package tcp

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// A writer is an application whose bytes mean something, and come in pieces shorter than a segment.
type writer interface {
	// leaving is shown each packet of data before it is sent.
	leaving(p *links.Packet, bytes transport.Range, repeat bool)
	// finished reports whether nothing more is of use.
	finished() bool
}

// A sender runs one connection at a time. From the flow's stop, or else once it
// keeps timing out after its writer has finished, it sends nothing, not even
// repeats, so that the network drains whatever its links do.
type sender struct {
	Config
	flow  *wire.Flow
	timer *sim.Timer
	// drained is called when all that was written has been acknowledged.
	drained func()
	writer  writer // nil if the bytes are only counted
	// lastTimeouts counts those since the writer finished and anything new was acknowledged.
	lastTimeouts int

	board scoreboard
	connection

	// These count over all connections, from the end of the warm-up.
	retransmitted, timeouts int
}

// connection is the state that starts afresh with each one.
type connection struct {
	id          uint64
	established bool
	// written is the end of what the application wants sent, and warmUp of what was first sent unmeasured.
	written, warmUp sim.Size

	window transport.Window
	// windowFull is true if the congestion window is what last held the sender back.
	windowFull bool
	recovery

	roundTrip transport.RoundTrip
	timeout   sim.Time
	// backedOff is true from a timeout until something new is acknowledged.
	backedOff bool
	// One segment at a time is timed: the one that ends at timedEnd, unless that is zero.
	timedEnd  sim.Size
	timedFrom sim.Time
}

func newSender(c Config, flow *wire.Flow, drained func()) *sender {
	s := &sender{Config: c, flow: flow, drained: drained}
	s.timer = flow.Engine.NewTimer(s.timedOut)
	flow.Backward.Receive = s.receive
	return s
}

func (s *sender) now() sim.Time { return s.flow.Engine.Now() }

func (s *sender) stopped() bool {
	return s.lastTimeouts == carrier.LastTimeouts || s.writer == nil && s.now() >= s.flow.Stop
}

func (s *sender) measured() bool { return s.now() >= s.flow.MeasureFrom }

func (s *sender) segments(size sim.Size) float64 { return float64(size) / float64(s.Segment) }

// open starts a new connection.
func (s *sender) open() {
	s.board.clear()
	s.connection = connection{
		id:        s.id + 1,
		window:    transport.Window{Size: float64(s.InitialWindow), Threshold: float64(s.InitialThreshold), Law: s.Algorithm.newLaw()},
		timedFrom: s.now(),
	}
	s.timeout = s.roundTrip.Timeout(s.MinTimeout)
	s.transmit("syn", transport.Range{})
}

// write adds bytes to the stream.
func (s *sender) write(size sim.Size) {
	s.written += size
	s.fillWindow()
}

func (s *sender) receive(p *links.Packet) {
	ack := parseHeader(p.Payload)
	switch {
	case ack.connection != s.id || s.stopped():
		return
	case !s.established:
		s.establish()
	default:
		s.acknowledged(&ack)
	}
	s.fillWindow()
}

func (s *sender) establish() {
	s.timer.Stop()
	if s.backedOff {
		// RFC 5681, 3.1, and RFC 6298, 5.7.
		s.window.Size, s.timeout = 1, max(3*sim.Second, s.MinTimeout)
	} else {
		s.sampleRoundTrip()
	}
	s.established, s.backedOff = true, false
}

func (s *sender) sampleRoundTrip() {
	s.roundTrip.Add(max(s.now()-s.timedFrom, sim.Nanosecond))
	s.timeout, s.timedEnd = s.roundTrip.Timeout(s.MinTimeout), 0
}

func (s *sender) acknowledged(ack *header) {
	before := s.board.acked()
	newBlock := s.writer != nil && ack.count > 0 && s.board.arrived.Gap(ack.blocks[0]).Len() > 0
	s.board.update(ack, s.Segment)
	if acked := s.board.acked() - before; acked > 0 {
		s.backedOff, s.lastTimeouts = false, 0
		if s.timedEnd > 0 && s.board.acked() >= s.timedEnd {
			s.sampleRoundTrip()
		}
		s.advanced(acked)
		if s.board.outstanding() == 0 {
			s.timer.Stop()
		}
		if s.board.acked() == s.written {
			s.drained()
		}
	} else if ack.bytes.End == before && s.board.outstanding() > 0 && !s.SACK {
		s.duplicate()
	} else if newBlock {
		s.selectiveDuplicate()
	}
	if s.SACK && s.board.lostBelow > s.board.acked() && s.mayRecover() {
		s.beginRecovery()
	}
}

// fillWindow sends what is lost and then what is new, while the windows allow.
func (s *sender) fillWindow() {
	for s.established {
		bytes := s.oneSegment(s.board.nextLost())
		lost := bytes.Len() > 0
		if !lost {
			bytes = s.oneSegment(transport.Range{Start: s.board.sent, End: s.written})
		}
		wanted := bytes.Len() > 0 && s.segments(bytes.End-s.board.acked()) <= float64(s.ReceiveWindow)
		s.windowFull = wanted && s.segments(s.board.inNetwork()-s.departed+bytes.Len()) > s.window.Size
		switch {
		case !wanted || s.windowFull:
			return
		case lost:
			s.board.resending(bytes)
			s.resend(bytes)
		default:
			s.sendNew(bytes)
		}
	}
}

func (s *sender) oneSegment(bytes transport.Range) transport.Range {
	return transport.Range{Start: bytes.Start, End: min(bytes.End, bytes.Start+s.Segment)}
}

func (s *sender) sendNew(bytes transport.Range) {
	s.board.sent = bytes.End
	if !s.measured() {
		s.warmUp = bytes.End
	}
	if s.timedEnd == 0 {
		s.timedEnd, s.timedFrom = bytes.End, s.now()
	}
	s.transmit("data", bytes)
}

func (s *sender) resend(bytes transport.Range) {
	s.timedEnd = 0 // Karn's rule: the acknowledgment would be of either copy, or would have waited for this one
	if s.measured() {
		s.retransmitted++
	}
	s.transmit("repeat", bytes)
}

func (s *sender) transmit(kind string, bytes transport.Range) {
	if !s.timer.IsSet() {
		s.restartTimer()
	}
	h := header{connection: s.id, bytes: bytes}
	p := s.flow.Forward.NewPacket(kind, s.Header+bytes.Len(), s.Class, s.measured())
	p.Connection, p.Payload = s.id, h.appendTo(p.Payload)
	if s.writer != nil && bytes.Len() > 0 {
		s.writer.leaving(p, bytes, kind == "repeat")
	}
	s.flow.Forward.Send(p)
}

func (s *sender) restartTimer() { s.timer.Set(s.now() + s.timeout) }

func (s *sender) timedOut() {
	if s.writer != nil && s.writer.finished() {
		s.lastTimeouts++
	}
	if s.stopped() {
		return
	}
	if s.measured() {
		s.timeouts++
	}
	s.timeout = min(2*s.timeout, transport.LongestTimeout)
	if s.established {
		s.startOver()
	} else {
		s.transmit("syn", transport.Range{})
	}
	s.backedOff = true
}
