// Package pcap writes IPv4 packets to capture files, as Wireshark reads them.
package pcap

import (
	"fmt"
	"io"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/vidsim/vidsim/sim"
)

const (
	longestPacket = 65535
	ipHeader      = 20
	udpHeader     = 8

	// UDPHeaders is what IPv4 and UDP add to a payload.
	UDPHeaders sim.Size = ipHeader + udpHeader
)

// A Packet is a UDP datagram, a TCP segment, an SCTP packet or an IGMP message, as seen at one place and time.
type Packet struct {
	// Time is written as that long after the start of 1970.
	Time      sim.Time
	From, To  netip.AddrPort
	DSCP, TTL uint8
	ID        uint16
	// Both of these are nil for UDP.
	TCP  *TCP
	SCTP *SCTP
	// IGMP says that the payload is such a message, and that there are no ports.
	IGMP    bool
	Payload []byte
	// Filler is how many zeros follow the payload. They count in lengths and
	// checksums, but are cut from the file as if by a snap length.
	Filler sim.Size
}

// A Writer writes one capture, of raw IP with times in nanoseconds.
type Writer struct {
	file   *pcapgo.Writer
	buffer gopacket.SerializeBuffer
}

// NewWriter writes the file's header.
func NewWriter(w io.Writer) (*Writer, error) {
	file := pcapgo.NewWriterNanos(w)
	return &Writer{file: file, buffer: gopacket.NewSerializeBuffer()}, file.WriteFileHeader(longestPacket, layers.LinkTypeRaw)
}

// Write adds a packet, which it does not keep.
func (w *Writer) Write(p *Packet) error {
	if err := w.serialize(p); err != nil {
		return err
	}
	whole := w.buffer.Bytes()
	if len(whole) > longestPacket {
		return fmt.Errorf("with its real headers a packet has %d bytes, and IPv4 allows %d", len(whole), longestPacket)
	}
	kept := whole[:len(whole)-int(p.Filler)]
	return w.file.WritePacket(gopacket.CaptureInfo{Timestamp: time.Unix(0, int64(p.Time)), CaptureLength: len(kept), Length: len(whole)}, kept)
}

// A transport is a UDP or TCP header.
type transport interface {
	gopacket.SerializableLayer
	SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
}

// serialize builds the whole packet in the buffer, from the inside out.
func (w *Writer) serialize(p *Packet) error {
	if err := w.buffer.Clear(); err != nil {
		return err
	}
	body, err := w.buffer.AppendBytes(len(p.Payload) + int(p.Filler))
	if err != nil {
		return err
	}
	clear(body[copy(body, p.Payload):])

	ip := &layers.IPv4{
		Version: 4, TOS: p.DSCP << 2, Id: p.ID, Flags: layers.IPv4DontFragment, TTL: p.TTL,
		SrcIP: p.From.Addr().AsSlice(), DstIP: p.To.Addr().AsSlice(),
	}
	if p.IGMP {
		ip.Protocol = layers.IPProtocolIGMP
		return ip.SerializeTo(w.buffer, complete)
	}
	if err := w.prependTransport(p, ip); err != nil {
		return err
	}
	return ip.SerializeTo(w.buffer, complete)
}

var complete = gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}

func (w *Writer) prependTransport(p *Packet, ip *layers.IPv4) error {
	if p.SCTP != nil {
		ip.Protocol = layers.IPProtocolSCTP
		return p.SCTP.prepend(w.buffer, p.From.Port(), p.To.Port())
	}
	var header transport
	if p.TCP != nil {
		ip.Protocol, header = layers.IPProtocolTCP, p.TCP.layer(p.From.Port(), p.To.Port())
	} else {
		ip.Protocol, header = layers.IPProtocolUDP, &layers.UDP{SrcPort: layers.UDPPort(p.From.Port()), DstPort: layers.UDPPort(p.To.Port())}
	}
	if err := header.SetNetworkLayerForChecksum(ip); err != nil {
		return err
	}
	return header.SerializeTo(w.buffer, complete)
}
