package call

import (
	"encoding/binary"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream"
)

// A header starts the payload of each packet from the sender. It stands for
// what RTP and its extensions would say, and Config.Header is its size on the wire.
type header struct {
	// heard is when the newest report that the sender has heard was written.
	heard     sim.Time
	roundTrip sim.Time
	// The packet's frame, and its place in that frame. A probe's frame is noFrame.
	frame, packet int
	class         int // among the flow's
	// Of its frame: how many GOBs or payloads it has, and its encoding.
	gobs, encoding int
	// span is its place in a block that spans frames. Such a block's parity has no frame.
	span framing.Place
	// unfinished tells a stalling player what is still worth waiting for.
	unfinished unfinished
}

// unfinished has, for each type of frame, the oldest of which more may follow a packet, repeats apart.
// That is the packet's own frame, unless an earlier one is in a block whose parity has not all been sent.
type unfinished [stream.Types]int

func unfinishedFrom(frame int) (u unfinished) {
	for i := range u {
		u[i] = frame
	}
	return u
}

// identity returns what is the same whenever the packet is sent, and so is covered by parity.
func (h header) identity() header {
	return header{frame: h.frame, packet: h.packet, gobs: h.gobs, encoding: h.encoding}
}

const (
	fixedNumbers = 9
	headerBytes  = 8 * (fixedNumbers + len(unfinished{}))
	noFrame      = -1
)

func appendNumbers(payload []byte, numbers ...int64) []byte {
	for _, n := range numbers {
		payload = binary.LittleEndian.AppendUint64(payload, uint64(n))
	}
	return payload
}

func number(payload []byte, i int) int64 { return int64(binary.LittleEndian.Uint64(payload[8*i:])) }

func (h header) append(payload []byte) []byte {
	payload = appendNumbers(payload, int64(h.heard), int64(h.roundTrip), int64(h.frame), int64(h.packet), int64(h.class),
		int64(h.gobs), int64(h.encoding), int64(h.span.Block), int64(h.span.Index))
	for _, frame := range h.unfinished {
		payload = appendNumbers(payload, int64(frame))
	}
	return payload
}

func readHeader(payload []byte) (h header, rest []byte) {
	h = header{
		heard: sim.Time(number(payload, 0)), roundTrip: sim.Time(number(payload, 1)),
		frame: int(number(payload, 2)), packet: int(number(payload, 3)), class: int(number(payload, 4)),
		gobs: int(number(payload, 5)), encoding: int(number(payload, 6)),
		span: framing.Place{Block: int(number(payload, 7)), Index: int(number(payload, 8))},
	}
	for i := range h.unfinished {
		h.unfinished[i] = int(number(payload, fixedNumbers+i))
	}
	return h, payload[headerBytes:]
}

// The first byte of a payload from the receiver says what follows.
const (
	// isReport is followed by how far the player has fallen behind, and a report.
	isReport byte = iota
	// isRequest is followed by the sequence numbers from which, and up to which, packets are wanted again.
	isRequest
)

func readReport(body []byte) (lag sim.Time, report []byte) {
	return sim.Time(number(body, 0)), body[8:]
}

// requestSize is that of an RTCP NACK with its UDP and IP headers.
const requestSize sim.Size = 44
