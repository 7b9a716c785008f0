package tcp

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/pcap"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// Each connection has a port of its own at the sender, from a range that Wireshark gives to no protocol.
const (
	firstSenderPort = 61000
	senderPorts     = 4000
)

// protocol is how a flow's packets look in a capture.
type protocol struct{ Config }

func (c protocol) Portray(out *wire.Portrait, p *links.Packet) error {
	h := parseHeader(p.Payload)
	earlier := h.connection - 1
	port := uint16(firstSenderPort + earlier%senderPorts)
	// A port's next connection starts at another number, lest its SYN be taken for a repeat.
	initial := uint32(earlier / senderPorts)
	numberOf := func(offset sim.Size) uint32 { return initial + 1 + uint32(offset) }

	segment := &pcap.TCP{
		ACK: true, Sequence: numberOf(0), Acknowledgment: numberOf(0),
		Window: sim.Size(c.ReceiveWindow) * c.Segment, MaxSegment: c.Segment, SACKPermitted: c.SACK,
	}
	if out.TCP = segment; out.Reply {
		out.To = wire.WithPort(out.To, port)
		segment.SYN, segment.Acknowledgment = h.answersSYN, numberOf(h.bytes.End)
		for _, block := range h.blocks[:h.count] {
			segment.SACK = append(segment.SACK, numberOf(block.Start), numberOf(block.End))
		}
	} else {
		out.From, out.Filler = wire.WithPort(out.From, port), h.bytes.Len()
		if segment.Sequence = numberOf(h.bytes.Start); h.bytes.Len() == 0 {
			segment.SYN, segment.ACK, segment.Acknowledgment = true, false, 0
		}
	}
	if segment.SYN {
		segment.Sequence = initial
	}
	return nil
}
