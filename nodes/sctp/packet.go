package sctp

import (
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/sim"
)

// The lengths of RFC 9260, section 3, and RFC 3758, section 3.
const (
	packetHeaders sim.Size = 20 + 12 // IP's and the common header
	chunkHeader   sim.Size = 4
	dataHeader    sim.Size = 16
	sackHeader    sim.Size = 16
	forwardHeader sim.Size = 8
	// initLength includes the parameter that offers partial reliability.
	initLength      sim.Size = 24
	addressLength   sim.Size = 8
	heartbeatLength sim.Size = 16
	// entryLength is that of a gap block, a duplicate or a skipped stream.
	entryLength sim.Size = 4
	// cookieLength is for the receiver to choose.
	cookieLength sim.Size = 64
)

// A tsn is a transmission sequence number. They count from one, and wrap only in captures.
type tsn int64

// A chunkType has the number that it has on the wire.
type chunkType uint8

const (
	typeData         chunkType = 0
	typeInit         chunkType = 1
	typeInitAck      chunkType = 2
	typeSack         chunkType = 3
	typeHeartbeat    chunkType = 4
	typeHeartbeatAck chunkType = 5
	typeCookieEcho   chunkType = 10
	typeCookieAck    chunkType = 11
	typeForward      chunkType = 192
)

// kinds names packets with no data in packets.csv.
var kinds = map[chunkType]string{
	typeInit: "init", typeInitAck: "init_ack", typeCookieEcho: "cookie_echo", typeCookieAck: "cookie_ack",
	typeSack: "ack", typeHeartbeat: "heartbeat", typeHeartbeatAck: "heartbeat_ack", typeForward: "forward_tsn",
}

// A packet is what one end tells the other: a control chunk, DATA chunks, or a FORWARD-TSN and then those.
type packet struct {
	first chunkType
	path  int
	// repeat says that some of its data has been sent before.
	repeat  bool
	data    []fragment
	sack    sack
	forward forward
	// stamp is when a heartbeat was sent.
	stamp sim.Time
}

// A message is the application's, with the numbers that it gets as it is first sent.
type message struct {
	*carrier.Message
	// order is its stream sequence number.
	order       int64
	first, last tsn

	// No end reads these. They tell when an abandoned message can no longer be delivered.
	underway        int
	abandoned, told bool
}

// A fragment is the content of a DATA chunk.
type fragment struct {
	*message
	tsn            tsn
	offset, length sim.Size
}

func padded(length sim.Size) sim.Size { return (length + 3) &^ 3 }

func (f fragment) size() sim.Size { return dataHeader + padded(f.length) }

// A sack acknowledges all up to cumulative, and the blocks beyond.
type sack struct {
	cumulative tsn
	window     sim.Size
	blocks     []block
	duplicates []tsn
}

// A block includes both of its ends.
type block struct{ first, last tsn }

// A forward tells the receiver to wait for nothing up to a TSN, nor in some streams up to an order.
type forward struct {
	cumulative tsn
	skipped    []skip
}

type skip struct {
	stream int
	order  int64
}

// size returns the packet's on the wire, in an association with so many paths.
func (p *packet) size(paths int) sim.Size {
	size := packetHeaders + p.controlSize(paths)
	for _, f := range p.data {
		size += f.size()
	}
	return size
}

func (p *packet) controlSize(paths int) sim.Size {
	switch p.first {
	case typeInit:
		return initLength + addressLength*sim.Size(paths)
	case typeInitAck:
		return initLength + addressLength*sim.Size(paths) + chunkHeader + cookieLength
	case typeCookieEcho:
		return chunkHeader + cookieLength
	case typeCookieAck:
		return chunkHeader
	case typeHeartbeat, typeHeartbeatAck:
		return heartbeatLength
	case typeSack:
		return sackHeader + entryLength*sim.Size(len(p.sack.blocks)+len(p.sack.duplicates))
	case typeForward:
		return forwardHeader + entryLength*sim.Size(len(p.forward.skipped))
	}
	return 0
}
