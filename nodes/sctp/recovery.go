package sctp

import (
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/sim"
)

// missThreshold is how many acknowledgments must pass a chunk over for it to count as lost.
const missThreshold = 3

// progress is what one SACK shows of one path.
type progress struct {
	wasFull bool
	bytes   sim.Size
	// newest is the highest TSN that is newly acknowledged, and highest the highest of all.
	newest, highest tsn
	// earliestAcked is true if the earliest chunk in flight is acknowledged, and passed once one is not.
	earliestAcked, passed bool
}

// news has the progress of each path.
type news [2]progress

// acknowledged takes in a SACK (RFC 9260, 6.2.1).
func (s *sender) acknowledged(ack *sack) {
	if ack.cumulative < s.cumulative {
		return
	}
	var n news
	for i, p := range s.paths {
		n[i].wasFull = p.full()
	}
	outstanding, advanced := s.mark(ack, &n), ack.cumulative > s.cumulative
	for ; s.cumulative < ack.cumulative; s.cumulative++ {
		s.buffered, s.freed, s.lastTimeouts = s.buffered-s.chunks.Pop().length, true, 0
	}
	s.peerWindow, s.recheck = ack.window-outstanding, true
	for i, p := range s.paths {
		if recovering := p.recoverAt > s.cumulative; recovering && advanced {
			n[i].newest = n[i].highest
		} else if !recovering && n[i].wasFull && n[i].bytes > 0 {
			p.window.Acked(p.packets(n[i].bytes), s.now(), p.roundTrip.Smoothed)
		}
	}
	urgent := s.countMisses(&n)
	for i, p := range s.paths {
		if p.flight == 0 && !s.awaitsForward(p) {
			p.retransmit.Stop()
		} else if n[i].earliestAcked {
			p.restartTimer()
		}
	}
	if urgent {
		s.abandonExpired()
		s.resend(true)
	}
}

// mark notes the chunks that a SACK covers, and returns the bytes of those that are still in flight.
func (s *sender) mark(ack *sack, n *news) (outstanding sim.Size) {
	blocks := ack.blocks
	for i := range s.chunks.Len() {
		c := s.chunks.At(i)
		for len(blocks) > 0 && blocks[0].last < c.tsn {
			blocks = blocks[1:]
		}
		switch covered := c.tsn <= ack.cumulative || len(blocks) > 0 && blocks[0].first <= c.tsn; {
		case c.state == fresh || c.state == abandoned:
		case covered:
			s.markAcked(c, &n[c.path.index])
		case c.state == flying:
			outstanding += c.length
			n[c.path.index].passed = true
		}
	}
	return outstanding
}

func (s *sender) markAcked(c *chunk, shown *progress) {
	if shown.highest = c.tsn; c.state == acked {
		return
	}
	p := c.path
	if shown.newest = c.tsn; c.state == flying {
		shown.bytes += c.size()
		shown.earliestAcked = shown.earliestAcked || !shown.passed
	}
	if p.timed == c.tsn {
		p.sample(p.timedFrom)
	}
	if c.sends == 1 || len(s.paths) == 1 { // or else the copy that arrived may have taken the other
		p.strikes, p.probing = 0, false
	}
	s.move(c, acked)
}

// countMisses finds losses by later chunks of the same path (RFC 9260, 7.2.4).
// It reports whether fast recovery has begun, whose first packet need not wait for the window.
func (s *sender) countMisses(n *news) (began bool) {
	for at := s.cumulative + 1; at < max(n[0].newest, n[1].newest); at++ {
		c := s.chunk(at)
		if c.state != flying || c.wasFast || at > n[c.path.index].newest {
			continue
		}
		if c.misses++; c.misses < missThreshold {
			continue
		}
		if p := c.path; p.recoverAt <= s.cumulative {
			p.reduce(false)
			p.recoverAt, began = s.unsent-1, true
		}
		c.wasFast = true
		s.lose(c, false)
	}
	return began
}

// timedOut takes all that is in flight on a path to be lost (RFC 9260, 6.3.3).
func (s *sender) timedOut(p *path) {
	if s.user.Finished() {
		s.lastTimeouts++
	}
	if s.lastTimeouts == carrier.LastTimeouts {
		s.close()
		return
	}
	if p.strike(); s.measured() {
		s.tally.Timeouts++
	}
	if !s.established {
		s.askAgain()
		return
	}
	p.reduce(true)
	p.recoverAt, p.probing = 0, false
	for i := range s.chunks.Len() {
		if c := s.chunks.At(i); c.state == flying && c.path == p {
			s.lose(c, true)
		}
	}
	if s.recheck = true; s.awaitsForward(p) {
		s.forwarded = 0
	}
	p.heartbeat.Set(s.now())
	s.proceed()
}

func (s *sender) close() {
	s.closed = true
	for _, p := range s.paths {
		p.retransmit.Stop()
		p.heartbeat.Stop()
	}
}
