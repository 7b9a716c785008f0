package sctp

import (
	"math"

	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/sim"
)

const (
	// maxBurst is the most packets that one event lets out (RFC 9260, 6.1).
	maxBurst = 4
	// mostChunks keeps every chunk within the reach of a gap block.
	mostChunks = math.MaxUint16
)

// A sender queues messages, and sends them in the order they came as its windows allow.
type sender struct {
	*association
	handshake
	closed bool
	// lastTimeouts counts those since the user finished and the cumulative TSN last moved.
	lastTimeouts int

	paths   []*path
	current *path

	// queue holds the messages that have no numbers yet, so that one that expires there leaves no gap.
	queue  sim.FIFO[*carrier.Message]
	orders [carrier.Streams]int64
	// buffered counts the bytes of those, and of the chunks. freed is true if it has fallen unknown to the user.
	buffered sim.Size
	freed    bool

	// chunks holds all after the cumulative TSN. Those from unsent onwards have never been sent.
	chunks             sim.FIFO[chunk]
	cumulative, unsent tsn
	// toResend counts the chunks that are lost.
	toResend   int
	peerWindow sim.Size
	forwarding
}

// A chunk is a fragment as the sender knows it.
type chunk struct {
	fragment
	state state
	sends int
	// path is the one that it last took.
	path   *path
	misses int
	// timedOut says how it was last found lost. It is retransmitted fast only once.
	timedOut, wasFast bool
}

type state uint8

const (
	fresh state = iota
	flying
	lost
	acked
	abandoned
)

func newSender(a *association) *sender {
	s := &sender{association: a, unsent: 1}
	for i := range a.forward {
		s.paths = append(s.paths, newPath(s, i))
	}
	s.current = s.paths[0]
	a.flow.Engine.At(a.flow.Start, s)
	return s
}

func (s *sender) chunk(n tsn) *chunk { return s.chunks.At(int(n - s.cumulative - 1)) }

// newest returns the highest TSN that has been given out.
func (s *sender) newest() tsn { return s.cumulative + tsn(s.chunks.Len()) }

// move changes a chunk's state, and the counts that follow from it.
func (s *sender) move(c *chunk, to state) {
	switch c.state {
	case flying:
		if c.path.flight -= c.size(); c.path.timed == c.tsn {
			c.path.timed = 0
		}
	case lost:
		s.toResend--
	}
	switch c.state = to; to {
	case flying:
		c.path.flight += c.size()
	case lost:
		s.toResend++
	}
}

func (s *sender) offer(m *carrier.Message) bool {
	s.dropExpired()
	if s.closed || s.buffered > 0 && s.buffered+m.Length > s.SendBuffer {
		return false
	}
	s.buffered += m.Length
	s.queue.Push(m)
	s.transmit()
	return true
}

func (s *sender) receive(content *packet) {
	switch {
	case s.closed:
		return
	case content.first == typeSack:
		s.acknowledged(&content.sack)
	case content.first == typeHeartbeatAck:
		s.heartbeatAnswered(content)
	default:
		s.answered(content)
	}
	s.proceed()
}

// proceed follows any news.
func (s *sender) proceed() {
	if !s.established {
		return
	}
	s.choosePath()
	if s.transmit(); s.freed {
		s.freed = false
		s.user.Writable()
	}
}

// transmit sends what is lost and then what is new, while the windows allow.
func (s *sender) transmit() {
	if !s.established {
		return
	}
	s.abandonExpired()
	for range maxBurst {
		if !s.resend(false) && !s.sendNew() {
			break
		}
	}
	if out := s.newPacket(s.current); out.first == typeForward {
		s.dispatch(out)
	}
}

// resend sends a packet of the earliest lost chunks, if there are any and their path has room or need have none.
func (s *sender) resend(regardless bool) (sent bool) {
	var out *packet
	for i := 0; s.toResend > 0 && i < s.chunks.Len(); i++ {
		c := s.chunks.At(i)
		if c.state != lost {
			continue
		}
		p := s.pathFor(c)
		if out == nil && p.full() && !regardless {
			return false
		}
		if out == nil {
			out = s.newPacket(p)
		}
		if p.index != out.path || !s.fits(out, c) {
			break
		}
		if s.load(out, c); i == 0 {
			p.restartTimer()
		}
	}
	return out != nil && s.dispatch(out)
}

func (s *sender) sendNew() (sent bool) {
	if s.toResend > 0 || s.current.full() || s.nextFresh() == nil {
		return false
	}
	out := s.newPacket(s.current)
	for c := s.nextFresh(); c != nil && s.fits(out, c); c = s.nextFresh() {
		s.load(out, c)
		s.unsent++
	}
	return s.dispatch(out)
}

// nextFresh returns the next chunk that was never sent, if there is one and the receiver has room for it.
func (s *sender) nextFresh() *chunk {
	if s.unsent > s.newest() {
		if s.dropExpired(); s.queue.Len() == 0 || !s.peerTakes(min((*s.queue.At(0)).Length, s.room-dataHeader)) {
			return nil
		}
		s.number(s.queue.Pop())
	}
	if c := s.chunk(s.unsent); s.peerTakes(c.length) {
		return c
	}
	return nil
}

// peerTakes always allows one chunk, which probes a window that is closed (RFC 9260, 6.1).
func (s *sender) peerTakes(length sim.Size) bool {
	return s.unsent == s.cumulative+1 || length <= s.peerWindow && s.unsent-s.cumulative <= mostChunks
}

// number cuts a message into chunks.
func (s *sender) number(offered *carrier.Message) {
	m := &message{Message: offered, order: s.orders[offered.Stream], first: s.newest() + 1}
	s.orders[m.Stream]++
	most := s.room - dataHeader
	for offset := sim.Size(0); offset < m.Length; offset += most {
		m.last = s.newest() + 1
		s.chunks.Push(chunk{fragment: fragment{message: m, tsn: m.last, offset: offset, length: min(most, m.Length-offset)}})
	}
}

// fits bundles only chunks that radios are to treat alike.
func (s *sender) fits(out *packet, c *chunk) bool {
	return out.size(len(s.paths))+c.size() <= packetHeaders+s.room && (len(out.data) == 0 || out.data[0].Radio == c.Radio)
}

// load puts a chunk in a packet.
func (s *sender) load(out *packet, c *chunk) {
	p := s.paths[out.path]
	p.resume()
	switch {
	case c.sends > 0:
		out.repeat = true
		c.Resent += c.length
	case p.timed == 0:
		p.timed, p.timedFrom = c.tsn, s.now()
	}
	if c.sends == 0 && c.tsn == c.last {
		c.Left = s.now()
	}
	c.sends, c.path, c.misses = c.sends+1, p, 0
	s.move(c, flying)
	s.peerWindow -= c.length
	out.data = append(out.data, c.fragment)
}

// dispatch sends a packet, and returns true.
func (s *sender) dispatch(out *packet) bool {
	if p := s.paths[out.path]; !p.retransmit.IsSet() {
		p.restartTimer()
	}
	s.send(out)
	return true
}
