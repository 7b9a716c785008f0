package wire

import (
	"fmt"
	"net/netip"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/pcap"
)

// A Protocol says how an application's packets would look on a real network.
type Protocol interface {
	// Portray completes out, whose IP header and ports are set and whose payload is empty.
	Portray(out *Portrait, p *links.Packet) error
}

// An Announcer is a Protocol that a reader of captures cannot recognise unless told.
type Announcer interface {
	// Announce completes a packet from the sender that describes the flow. It is never simulated.
	Announce(out *Portrait)
}

// A Portrait is a simulated packet in the form of a real one.
type Portrait struct {
	pcap.Packet
	// Flow is the flow's place in the scenario, from 1.
	Flow uint32
	// Reply is true for a packet from the flow's receiver.
	Reply bool
}

// plainUDP is the Protocol of an application whose bytes are only counted.
type plainUDP struct{}

func (plainUDP) Portray(out *Portrait, p *links.Packet) error {
	out.Filler = max(0, p.Size-pcap.UDPHeaders)
	return nil
}

// An End is where a flow meets one of its two nodes.
type End struct {
	Address netip.AddrPort
	// Capture is nil if the node has none.
	Capture *pcap.Writer
}

const initialTTL = 64

// A capture writes one flow's packets at both of its ends.
type capture struct {
	flow             *Flow
	number           uint32
	protocol         Protocol
	sender, receiver End
	announced        bool
	portrait         Portrait
}

// Capture has the packets of a launched flow written as they leave and arrive.
// It schedules nothing, and so leaves the run as it would have been.
func (f *Flow) Capture(number uint32, sender, receiver End) {
	c := newCapture(f, number, sender, receiver)
	c.tap(f.Forward, false)
	c.tap(f.SecondForward, false)
	c.tap(f.Backward, true)
	c.tap(f.SecondBackward, true)
}

func newCapture(f *Flow, number uint32, sender, receiver End) *capture {
	c := &capture{flow: f, number: number, protocol: f.Protocol, sender: sender, receiver: receiver}
	if c.protocol == nil {
		c.protocol = plainUDP{}
	}
	return c
}

func (c *capture) tap(s *Socket, reply bool) {
	if s == nil {
		return
	}
	from, to := c.ends(reply)
	s.leaving = func(p *links.Packet) { c.write(from.Capture, p, reply, 0) }
	s.arriving = func(p *links.Packet) { c.write(to.Capture, p, reply, len(s.route)-1) }
}

func (c *capture) ends(reply bool) (from, to End) {
	if reply {
		return c.receiver, c.sender
	}
	return c.sender, c.receiver
}

// write adds a packet that has crossed some routers to a capture.
func (c *capture) write(file *pcap.Writer, p *links.Packet, reply bool, routers int) {
	if !c.announced {
		c.announce()
	}
	if file == nil {
		return
	}
	out := c.blank(reply)
	out.DSCP, out.ID, out.TTL = uint8(p.DSCP), uint16(p.Sequence), uint8(max(1, initialTTL-routers))
	if c.flow.captured(c.protocol.Portray(out, p)) {
		c.flow.captured(file.Write(&out.Packet))
	}
}

func (c *capture) announce() {
	c.announced = true
	announcer, needed := c.protocol.(Announcer)
	if !needed {
		return
	}
	out := c.blank(false)
	announcer.Announce(out)
	for _, end := range []End{c.sender, c.receiver} {
		if end.Capture != nil {
			c.flow.captured(end.Capture.Write(&out.Packet))
		}
	}
}

func (c *capture) blank(reply bool) *Portrait {
	from, to := c.ends(reply)
	c.portrait = Portrait{Flow: c.number, Reply: reply, Packet: pcap.Packet{
		Time: c.flow.Engine.Now(), From: from.Address, To: to.Address, TTL: initialTTL, Payload: c.portrait.Payload[:0],
	}}
	return &c.portrait
}

// captured fails the run if there is an error.
func (f *Flow) captured(err error) bool {
	if err != nil {
		f.Engine.Fail(fmt.Errorf("capturing flow %q: %w", f.Name, err))
	}
	return err == nil
}

// WithPort returns the same address with another port.
func WithPort(address netip.AddrPort, port uint16) netip.AddrPort {
	return netip.AddrPortFrom(address.Addr(), port)
}
