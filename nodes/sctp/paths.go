package sctp

// best returns the path for new data: the first that works, or else the one that has failed least (RFC 7829, 3.2).
func (s *sender) best() *path {
	var best *path
	for _, p := range s.paths {
		if p.works() {
			return p
		}
		if p.confirmed && (best == nil || p.strikes < best.strikes) {
			best = p
		}
	}
	return best
}

// choosePath fails over, or back.
func (s *sender) choosePath() {
	best := s.best()
	if best.index > s.current.index && s.measured() {
		s.tally.Failovers++
	}
	s.current = best
}

// pathFor returns the path for a lost chunk. After a timeout that is another, if one works (RFC 9260, 6.4).
func (s *sender) pathFor(c *chunk) *path {
	for _, p := range s.paths {
		if p.works() && (p != c.path) == c.timedOut {
			return p
		}
	}
	return s.current
}

// heartbeatDue probes a path that carries no data: at each timeout while it is in doubt, and otherwise seldom.
func (s *sender) heartbeatDue(p *path) {
	if s.user.Finished() {
		return
	}
	if p.probing {
		p.probing = false
		p.strike()
		s.choosePath()
	}
	switch idleAt := p.lastData + s.Heartbeat; {
	case p.retransmit.IsSet(): // whose expiry would show a failure
		p.heartbeat.Set(s.now() + p.timeout)
	case p.confirmed && p.strikes == 0 && s.now() < idleAt:
		p.heartbeat.Set(idleAt)
	default:
		p.probing = true
		p.heartbeat.Set(s.now() + p.timeout)
		s.send(&packet{first: typeHeartbeat, path: p.index, stamp: s.now()})
	}
}

func (s *sender) heartbeatAnswered(answer *packet) {
	p := s.paths[answer.path]
	p.sample(answer.stamp)
	p.confirmed, p.strikes, p.probing = true, 0, false
	p.heartbeat.Set(s.now() + s.Heartbeat)
}
