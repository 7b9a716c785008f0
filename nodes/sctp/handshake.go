package sctp

import "github.com/vidsim/vidsim/sim"

// A handshake is the sender's side of setting up an association (RFC 9260, 5.1).
type handshake struct {
	// asking is the chunk that awaits an answer.
	asking      chunkType
	asked       sim.Time
	askedAgain  bool
	established bool
}

// Handle opens the association.
func (s *sender) Handle() { s.ask(typeInit) }

func (s *sender) ask(with chunkType) {
	s.handshake = handshake{asking: with, asked: s.now(), askedAgain: with == s.asking}
	s.current.restartTimer()
	s.send(&packet{first: with, path: s.current.index})
}

// askAgain tries the paths in turn.
func (s *sender) askAgain() {
	s.current = s.paths[(s.current.index+1)%len(s.paths)]
	s.ask(s.asking)
}

func (s *sender) answered(answer *packet) {
	if s.established || (answer.first == typeInitAck) != (s.asking == typeInit) {
		return
	}
	s.current.retransmit.Stop()
	if s.current = s.paths[answer.path]; !s.askedAgain {
		s.current.sample(s.asked)
	}
	if answer.first == typeInitAck {
		s.ask(typeCookieEcho)
		return
	}
	s.established, s.peerWindow = true, s.ReceiveWindow
	s.current.confirmed, s.current.strikes, s.current.lastData = true, 0, s.now()
	for _, p := range s.paths {
		p.heartbeat.Set(s.now())
	}
}
