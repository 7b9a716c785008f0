package sctp

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// forwarding is the sender's state for telling the receiver of what it has abandoned (RFC 3758, 3.5).
type forwarding struct {
	// recheck is true if a FORWARD-TSN may be called for.
	recheck bool
	// The last one reached forwarded, and went by forwardPath at forwardedAt.
	forwarded   tsn
	forwardPath *path
	forwardedAt sim.Time
}

// dropExpired discards the messages at the head of the queue whose lifetime has ended.
func (s *sender) dropExpired() {
	for s.queue.Len() > 0 && s.now() > (*s.queue.At(0)).Expires {
		m := s.queue.Pop()
		s.buffered, s.freed = s.buffered-m.Length, true
		s.user.Abandon(m)
	}
}

// abandonExpired gives up the messages that wait to be sent, in part or again, beyond their lifetime.
func (s *sender) abandonExpired() {
	s.dropExpired()
	for i := 0; s.toResend > 0 && i < s.chunks.Len(); i++ {
		if c := s.chunks.At(i); c.state == lost && s.now() > c.Expires {
			s.abandon(c.message)
		}
	}
	if s.unsent <= s.newest() && s.now() > s.chunk(s.unsent).Expires {
		s.abandon(s.chunk(s.unsent).message)
	}
}

// lose marks a chunk to be sent again, unless its message allows no more.
func (s *sender) lose(c *chunk, timedOut bool) {
	c.timedOut = timedOut
	s.peerWindow += c.length
	if s.move(c, lost); c.Sends > 0 && c.sends >= int(c.Sends) || s.now() > c.Expires {
		s.abandon(c.message)
	}
}

func (s *sender) abandon(m *message) {
	for n := max(m.first, s.cumulative+1); n <= m.last; n++ {
		s.move(s.chunk(n), abandoned)
	}
	s.unsent, s.recheck, m.abandoned = max(s.unsent, m.last+1), true, true
	s.tellIfLost(m)
}

// newPacket starts a packet, with a FORWARD-TSN if one is due. The same one goes at most once in a round trip.
func (s *sender) newPacket(p *path) *packet {
	out := &packet{first: typeData, path: p.index}
	if !s.recheck {
		return out
	}
	s.recheck = false
	f := s.skippable()
	if f.cumulative > s.cumulative && (f.cumulative > s.forwarded || s.now()-s.forwardedAt > s.forwardPath.roundTrip.Smoothed) {
		out.first, out.forward = typeForward, f
		if s.forwarding = (forwarding{forwarded: f.cumulative, forwardPath: p, forwardedAt: s.now()}); p.flight == 0 {
			p.restartTimer()
		}
	}
	return out
}

// skippable reaches to the last abandoned chunk before any that is still to
// arrive. It passes over those in gap blocks, since the receiver never discards them.
func (s *sender) skippable() (f forward) {
	for i := 0; i < s.chunks.Len() && s.chunks.At(i).state >= acked; i++ {
		c := s.chunks.At(i)
		if c.state != abandoned {
			continue
		}
		if f.cumulative = c.tsn; !s.Unordered {
			f.skipped = slices.DeleteFunc(f.skipped, func(earlier skip) bool { return earlier.stream == c.Stream })
			f.skipped = append(f.skipped, skip{c.Stream, c.order})
		}
	}
	return f
}

// awaitsForward reports whether a path carried a FORWARD-TSN that is not yet acknowledged.
func (s *sender) awaitsForward(p *path) bool { return s.forwarded > s.cumulative && s.forwardPath == p }
