package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
)

// A player decides when a receiver shows each frame.
type player interface {
	// notice takes in a packet once it is stored, and may move its due time.
	notice(p *links.Packet, h rtp.Header)
	// due returns the latest that a packet of a frame, arriving now, is of use, given its due time as sent.
	due(asSent sim.Time, frame int) sim.Time
	// waits reports whether it stalls rather than show the next frame now.
	// If it goes on, it also returns how long it has stalled for that frame.
	waits() (stalled sim.Time, waits bool)
	// lag returns how far stalls have put it behind, not counting one under way.
	lag() sim.Time
}

func newPlayer(r *receiver) player {
	if r.stalls() {
		return &stalling{receiver: r, Stall: r.Stream.Stall}
	}
	return skipping{}
}

// A skipping player shows each frame at its deadline, with what there is.
type skipping struct{}

func (skipping) notice(*links.Packet, rtp.Header)    {}
func (skipping) due(asSent sim.Time, _ int) sim.Time { return asSent }
func (skipping) waits() (sim.Time, bool)             { return 0, false }
func (skipping) lag() sim.Time                       { return 0 }

// A stalling player waits for an incomplete frame while more of it may come.
type stalling struct {
	*receiver
	*Stall
	behind sim.Time
	// heard is the latest that any packet has said, and expected the sequence number after the highest.
	heard    rtp.Unfinished
	expected uint64
	reorders bool
}

func (s *stalling) lag() sim.Time { return s.behind }

func (s *stalling) notice(p *links.Packet, h rtp.Header) {
	now := s.flow.Engine.Now()
	s.reorders, s.expected = s.reorders || p.Sequence < s.expected, max(s.expected, p.Sequence+1)
	for i, frame := range h.Unfinished {
		s.heard[i] = max(s.heard[i], frame)
	}
	if p.Due = s.due(p.Due, h.Frame); p.Due < now {
		return
	}
	if due := s.Display(s.buffer.first) + s.behind; s.timer.IsSet() && now > due && !s.awaited() {
		s.timer.Set(max(now, due+s.Rebuffer) + sim.Nanosecond)
	}
}

// due makes a packet late only if its frame has been shown.
func (s *stalling) due(asSent sim.Time, frame int) sim.Time {
	now := s.flow.Engine.Now()
	if frame != rtp.NoFrame && frame < s.buffer.first {
		return min(asSent+s.behind, now-sim.Nanosecond)
	}
	return max(asSent+s.behind+s.Limit, now)
}

func (s *stalling) waits() (stalled sim.Time, waits bool) {
	due := s.Display(s.buffer.first) + s.behind + sim.Nanosecond
	if stalled = s.flow.Engine.Now() - due; stalled == 0 && s.awaited() {
		s.timer.Set(due + s.Limit)
		return 0, true
	}
	s.behind += stalled
	return stalled, false
}

// awaited reports whether the next frame is incomplete, and more of it may come.
func (s *stalling) awaited() bool {
	frame, heard := s.buffer.first, s.heard
	next := s.buffer.of(frame)
	if s.leftOut[frame] || next.gobs > 0 && next.Sources() == next.gobs {
		return false
	}
	if s.reorders { // so no packet rules out an earlier one
		heard = rtp.Unfinished{}
	}
	unfinished := s.conveyor.unfinished(heard)
	if next.gobs == 0 { // so it could be of any type
		return slices.Min(unfinished[:]) <= frame
	}
	return unfinished[s.Stream.Frame(next.encoding, frame).Type] <= frame
}
