package pcap

import (
	"encoding/binary"
	"math"

	"github.com/gopacket/gopacket/layers"

	"github.com/vidsim/vidsim/sim"
)

// TCP is what a segment's header says.
type TCP struct {
	SYN, ACK                 bool
	Sequence, Acknowledgment uint32
	// Window must be the same throughout a connection, since its SYN sets the scale to suit.
	Window sim.Size
	// Only a SYN states these two.
	MaxSegment    sim.Size
	SACKPermitted bool
	// SACK holds the two edges of each block.
	SACK []uint32
}

// largestShift is the limit of the window scale option (RFC 7323, 2.3).
const largestShift = 14

func (t *TCP) layer(from, to uint16) *layers.TCP {
	window, shift := t.scaledWindow()
	header := &layers.TCP{
		SrcPort: layers.TCPPort(from), DstPort: layers.TCPPort(to),
		SYN: t.SYN, ACK: t.ACK, Seq: t.Sequence, Ack: t.Acknowledgment, Window: window,
	}
	if t.SYN {
		header.Window = uint16(min(t.Window, math.MaxUint16)) // a SYN's own is never scaled
		addOption(header, layers.TCPOptionKindMSS, binary.BigEndian.AppendUint16(nil, uint16(t.MaxSegment)))
		addOption(header, layers.TCPOptionKindWindowScale, []byte{shift})
		if t.SACKPermitted {
			addOption(header, layers.TCPOptionKindSACKPermitted, nil)
		}
	}
	if len(t.SACK) > 0 {
		var edges []byte
		for _, edge := range t.SACK {
			edges = binary.BigEndian.AppendUint32(edges, edge)
		}
		addOption(header, layers.TCPOptionKindSACK, edges)
	}
	return header
}

// scaledWindow rounds up, so that a sender that fills its window is not seen to overrun it.
func (t *TCP) scaledWindow() (window uint16, shift uint8) {
	units := t.Window
	for ; units > math.MaxUint16 && shift < largestShift; shift++ {
		units = (units + 1) / 2
	}
	return uint16(min(units, math.MaxUint16)), shift
}

// addOption pads in front, so that the option ends on a 32-bit boundary.
func addOption(header *layers.TCP, kind layers.TCPOptionKind, data []byte) {
	const kindAndLength = 2
	for length := kindAndLength + len(data); length%4 != 0; length++ {
		header.Options = append(header.Options, layers.TCPOption{OptionType: layers.TCPOptionKindNop})
	}
	header.Options = append(header.Options, layers.TCPOption{OptionType: kind, OptionData: data})
}
