package tcp

import (
	"encoding/binary"
	"sort"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// Messages carries those of a video or stream flow over one connection, each after its length (RFC 4571).
type Messages struct {
	// Config takes its Segment and classes from the flow.
	Config
	// SendBuffer holds messages until they are acknowledged.
	SendBuffer sim.Size
}

const lengthPrefix sim.Size = 2

// Overhead counts the headers of IP and TCP, and a message's length.
func (m Messages) Overhead() sim.Size { return m.Header + lengthPrefix }

// Selective returns false: a stream of bytes treats all alike.
func (Messages) Selective() bool { return false }

// Connect opens the connection at the flow's start.
func (m Messages) Connect(flow *wire.Flow, user carrier.User, classes carrier.Classes, mtu sim.Size) carrier.Carrier {
	m.Segment, m.Class, m.AckClass = mtu-m.Header, classes.Data, classes.Acks
	c := &courier{Messages: m, flow: flow, user: user, contents: map[*links.Packet][]framed{}}
	c.sender, c.receiver = newSender(m.Config, flow, func() {}), newReceiver(m.Config, flow, func(transport.Range) {})
	c.sender.writer = c
	flow.Forward.Receive, flow.Forward.Ended, flow.Backward.Receive = c.receive, c.ended, c.hear
	flow.Engine.At(flow.Start, c)
	return c
}

// A courier is Messages at work.
type courier struct {
	Messages
	flow     *wire.Flow
	user     carrier.User
	sender   *sender
	receiver *receiver

	// Both lists run up to the newest message.
	unacked, undelivered sim.FIFO[framed]
	settled              *carrier.Message
	// contents holds the messages of which each packet in the network has a part.
	contents map[*links.Packet][]framed
	tally    carrier.Tally
}

// A framed message has these bytes of the stream, its length included.
type framed struct {
	*carrier.Message
	bytes transport.Range
}

// Handle opens the connection.
func (c *courier) Handle() { c.sender.open() }

func (c *courier) Offer(m *carrier.Message) bool {
	s, size := c.sender, lengthPrefix+m.Length
	if buffered := s.written - s.board.acked(); s.stopped() || buffered > 0 && buffered+size > c.SendBuffer {
		return false
	}
	f := framed{m, transport.Range{Start: s.written, End: s.written + size}}
	c.unacked.Push(f)
	c.undelivered.Push(f)
	s.write(size)
	return true
}

func (c *courier) Settled() *carrier.Message { return c.settled }

func (c *courier) Back() *wire.Socket { return c.flow.Backward }

func (c *courier) Tally() carrier.Tally {
	c.tally.Timeouts = c.sender.timeouts
	return c.tally
}

func (c *courier) finished() bool { return c.user.Finished() }

// leaving notes the messages in a segment.
func (c *courier) leaving(p *links.Packet, bytes transport.Range, repeat bool) {
	var parts []framed
	i := sort.Search(c.unacked.Len(), func(i int) bool { return c.unacked.At(i).bytes.End > bytes.Start })
	for ; i < c.unacked.Len() && c.unacked.At(i).bytes.Start < bytes.End; i++ {
		f := *c.unacked.At(i)
		if parts = append(parts, f); len(parts) == 1 {
			f.Describe(p, repeat)
		}
		if p.Due = min(p.Due, f.Due); repeat {
			f.Resent += f.within(bytes).Len()
		} else if f.bytes.End <= bytes.End {
			f.Left = c.sender.now()
		}
	}
	if c.contents[p] = parts; repeat && p.Label.Measured {
		c.tally.Retransmitted++
		c.tally.RetransmittedSize += p.Size
	}
}

// within returns the part of the message that lies among some bytes, counted from its own start.
func (f framed) within(bytes transport.Range) transport.Range {
	return transport.Range{Start: max(bytes.Start, f.bytes.Start) - f.bytes.Start, End: min(bytes.End, f.bytes.End) - f.bytes.Start}
}

func (c *courier) receive(p *links.Packet) {
	c.receiver.receive(p)
	arrived := &c.receiver.arrived
	p.Due = sim.Never
	for _, f := range c.contents[p] {
		if p.Due = min(p.Due, c.user.Due(f.Message)); !f.IsWhole && arrived.Gap(f.bytes).Len() == 0 {
			f.CompletedBy(p, c.sender.now())
		}
	}
	for c.undelivered.Len() > 0 && c.undelivered.At(0).bytes.End <= arrived.Edge() {
		c.settled = c.undelivered.Pop().Message
		c.user.Deliver(c.settled)
	}
}

func (c *courier) ended(p *links.Packet, _ links.Fate, place string) {
	for _, f := range c.contents[p] {
		if place != "" {
			f.LostAt = place
		}
	}
	delete(c.contents, p)
}

func (c *courier) hear(p *links.Packet) {
	c.sender.receive(p)
	for c.unacked.Len() > 0 && c.unacked.At(0).bytes.End <= c.sender.board.acked() {
		c.unacked.Pop()
	}
	c.user.Writable()
}

// Portray fills a segment with its part of the stream.
func (c *courier) Portray(out *wire.Portrait, p *links.Packet) error {
	if err := (protocol{c.Config}).Portray(out, p); err != nil {
		return err
	}
	out.Filler = 0
	for _, f := range c.contents[p] {
		whole, err := c.user.AppendBytes(binary.BigEndian.AppendUint16(nil, uint16(f.Length)), f.Message, out.Flow)
		if err != nil {
			return err
		}
		part := f.within(parseHeader(p.Payload).bytes)
		out.Payload = append(out.Payload, whole[part.Start:part.End]...)
	}
	return nil
}
