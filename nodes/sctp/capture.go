package sctp

import (
	"encoding/binary"
	"net/netip"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/pcap"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// The types of parameters.
const (
	heartbeatInfo    = 1
	ipv4Address      = 5
	stateCookie      = 7
	forwardSupported = 0xc000
)

// The flags of a DATA chunk.
const (
	flagEnd = 1 << iota
	flagBeginning
	flagUnordered
)

var bigEndian = binary.BigEndian

// Portray writes a packet's chunks as they would be on the wire.
func (a *association) Portray(out *wire.Portrait, p *links.Packet) (err error) {
	content := a.contents[p]
	if out.SCTP = new(pcap.SCTP); content.first != typeInit {
		out.SCTP.Tag = tagOf(out.Flow, !out.Reply)
	}
	if content.first != typeData {
		out.Payload = appendItem(out.Payload, uint16(content.first)<<8, a.controlValue(content, out))
	}
	out.From, out.To = addressOn(content.path, out.From), addressOn(content.path, out.To)
	for _, f := range content.data {
		if out.Payload, err = a.appendData(out.Payload, f, out.Flow); err != nil {
			return err
		}
	}
	return nil
}

// tagOf returns the verification tag that one end has chosen.
func tagOf(flow uint32, receiver bool) uint32 {
	if receiver {
		return flow | 1<<31
	}
	return flow
}

// addressOn gives each end an address for each path.
func addressOn(path int, first netip.AddrPort) netip.AddrPort {
	address := first.Addr().As4()
	address[1] += byte(128 * path)
	return netip.AddrPortFrom(netip.AddrFrom4(address), first.Port())
}

// appendItem appends a chunk or a parameter, whose first two bytes say what it is.
func appendItem(to []byte, kind uint16, value []byte) []byte {
	length := chunkHeader + sim.Size(len(value))
	to = append(bigEndian.AppendUint16(bigEndian.AppendUint16(to, kind), uint16(length)), value...)
	return append(to, make([]byte, padded(length)-length)...)
}

func appendPair(to []byte, first, second uint16) []byte {
	return bigEndian.AppendUint16(bigEndian.AppendUint16(to, first), second)
}

func (a *association) controlValue(content *packet, out *wire.Portrait) (value []byte) {
	switch content.first {
	case typeInit:
		return a.initValue(out)
	case typeInitAck:
		return appendItem(a.initValue(out), stateCookie, make([]byte, cookieLength))
	case typeCookieEcho:
		return make([]byte, cookieLength)
	case typeHeartbeat, typeHeartbeatAck:
		return appendItem(nil, heartbeatInfo, bigEndian.AppendUint64(nil, uint64(content.stamp)))
	case typeSack:
		return content.sack.value()
	case typeForward:
		value = bigEndian.AppendUint32(nil, uint32(content.forward.cumulative))
		for _, s := range content.forward.skipped {
			value = appendPair(value, uint16(s.stream), uint16(s.order))
		}
	}
	return value
}

func (a *association) initValue(out *wire.Portrait) []byte {
	const firstTSN = 1
	value := bigEndian.AppendUint32(bigEndian.AppendUint32(nil, tagOf(out.Flow, out.Reply)), uint32(a.ReceiveWindow))
	value = bigEndian.AppendUint32(appendPair(value, carrier.Streams, carrier.Streams), firstTSN)
	for path := range a.forward {
		value = appendItem(value, ipv4Address, addressOn(path, out.From).Addr().AsSlice())
	}
	return appendItem(value, forwardSupported, nil)
}

func (s *sack) value() []byte {
	value := bigEndian.AppendUint32(bigEndian.AppendUint32(nil, uint32(s.cumulative)), uint32(s.window))
	value = appendPair(value, uint16(len(s.blocks)), uint16(len(s.duplicates)))
	for _, b := range s.blocks {
		value = appendPair(value, uint16(b.first-s.cumulative), uint16(b.last-s.cumulative))
	}
	for _, duplicate := range s.duplicates {
		value = bigEndian.AppendUint32(value, uint32(duplicate))
	}
	return value
}

func (a *association) appendData(to []byte, f fragment, flow uint32) ([]byte, error) {
	whole, err := a.user.AppendBytes(nil, f.Message, flow)
	if err != nil {
		return nil, err
	}
	var flags uint16
	if f.tsn == f.first {
		flags |= flagBeginning
	}
	if f.tsn == f.last {
		flags |= flagEnd
	}
	if a.Unordered {
		flags |= flagUnordered
	}
	const unspecifiedProtocol = 0
	value := appendPair(bigEndian.AppendUint32(nil, uint32(f.tsn)), uint16(f.Stream), uint16(f.order))
	value = append(bigEndian.AppendUint32(value, unspecifiedProtocol), whole[f.offset:f.offset+f.length]...)
	return appendItem(to, uint16(typeData)<<8|flags, value), nil
}
