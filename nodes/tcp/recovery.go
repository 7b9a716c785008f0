package tcp

import (
	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/sim"
)

// recovery is the state of fast retransmit and fast recovery, by RFC 6582 or,
// with SACK, by RFC 6675.
type recovery struct {
	recovering bool
	// recoverAt must be acknowledged before the window may be reduced again.
	recoverAt sim.Size

	// The rest stands in for SACK.
	duplicates int
	// departed is what duplicates show to have left the network. RFC 6582 inflates the window by it.
	departed   sim.Size
	sawPartial bool
}

func (s *sender) mayRecover() bool { return !s.recovering && s.board.acked() >= s.recoverAt }

// duplicate handles an acknowledgment of nothing new. The first two each let
// out a new segment (RFC 3042).
func (s *sender) duplicate() {
	if !s.recovering && !s.mayRecover() {
		return
	}
	s.duplicates++
	s.departed = min(s.departed+s.Segment, s.board.outstanding())
	if !s.recovering && s.duplicates == duplicateThreshold {
		s.beginRecovery()
	}
}

// selectiveDuplicate handles an acknowledgment of a new block alone. Three show a
// loss even if the segments are too short for their bytes to (RFC 6675, 5).
func (s *sender) selectiveDuplicate() {
	if s.duplicates++; s.duplicates >= duplicateThreshold && s.mayRecover() {
		s.board.lostBelow = max(s.board.lostBelow, s.board.arrived.Islands()[0].Start)
	}
}

func (s *sender) beginRecovery() {
	s.recovering, s.recoverAt, s.sawPartial = true, s.board.sent, false
	s.window.Lost(s.segments(s.board.outstanding()))
	s.restartTimer()
	if !s.SACK {
		s.resendOldest()
	} else if bytes := s.oneSegment(s.board.nextLost()); bytes.Start == s.board.acked() {
		// Otherwise, the previous recovery has just sent it again.
		s.board.resending(bytes)
		s.resend(bytes)
	}
}

func (s *sender) resendOldest() {
	s.resend(s.oneSegment(transport.Range{Start: s.board.acked(), End: s.board.sent}))
}

// advanced handles an acknowledgment of new data.
func (s *sender) advanced(acked sim.Size) {
	switch partial := s.board.acked() < s.recoverAt; {
	case s.recovering && partial && !s.SACK:
		s.partial(acked)
		return
	case s.recovering && partial:
	case s.recovering:
		// Slow start, not a burst, makes up for a flight that has run low.
		s.recovering = false
		s.window.Size = min(s.window.Size, max(s.segments(s.board.outstanding()), 1)+1)
	case s.windowFull:
		s.window.Acked(s.segments(acked), s.now(), s.roundTrip.Smoothed)
	default:
		s.window.Law.Pause(s.now())
	}
	s.duplicates, s.departed = 0, 0
	s.restartTimer()
}

// partial repairs one more loss of the same window. Only the first restarts
// the timer, so that a window with many losses ends in a timeout and not in
// as many round trips.
func (s *sender) partial(acked sim.Size) {
	s.departed = max(0, s.departed-acked+s.Segment)
	if !s.sawPartial {
		s.sawPartial = true
		s.restartTimer()
	}
	s.resendOldest()
}

// startOver sends everything outstanding again, in slow start.
func (s *sender) startOver() {
	if !s.backedOff {
		s.window.TimedOut(s.segments(s.board.outstanding()))
	}
	s.recovery = recovery{recoverAt: s.board.sent}
	if !s.SACK {
		// Needless repeats bring duplicates of exactly this, which show no loss (RFC 6582, 4).
		s.recoverAt++
	}
	s.board.giveUp()
	s.fillWindow()
}
