// Package rtp is what the two ends of a video flow say to each other, and how
// that looks in a capture: as RTP, RTCP and SDP.
package rtp

import (
	"encoding/binary"

	"github.com/vidsim/vidsim/nodes/internal/framing"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream"
)

// A Header starts the payload of each packet from the sender. It stands for
// what RTP and its extensions would say, and the flow's settings give its size on the wire.
type Header struct {
	// Heard is when the newest report that the sender has heard was written.
	Heard     sim.Time
	RoundTrip sim.Time
	// The packet's frame, and its place in that frame. A probe's frame is NoFrame.
	Frame, Packet int
	Class         int // among the flow's
	// Of its frame: how many GOBs or payloads it has, and its encoding.
	GOBs, Encoding int
	// Span is its place in a block that spans frames. Such a block's parity has no frame.
	Span framing.Place
	// Unfinished tells a stalling player what is still worth waiting for.
	Unfinished Unfinished
}

// Unfinished has, for each type of frame, the oldest of which more may follow a packet, repeats apart.
// That is the packet's own frame, unless an earlier one is in a block whose parity has not all been sent.
type Unfinished [stream.Types]int

// UnfinishedFrom has the same frame for every type.
func UnfinishedFrom(frame int) (u Unfinished) {
	for i := range u {
		u[i] = frame
	}
	return u
}

// Identity returns what is the same whenever the packet is sent, and so is covered by parity.
func (h Header) Identity() Header {
	return Header{Frame: h.Frame, Packet: h.Packet, GOBs: h.GOBs, Encoding: h.Encoding}
}

const (
	fixedNumbers = 9
	headerBytes  = 8 * (fixedNumbers + len(Unfinished{}))
)

// NoFrame is the Frame of a packet that belongs to none.
const NoFrame = -1

func appendNumbers(payload []byte, numbers ...int64) []byte {
	for _, n := range numbers {
		payload = binary.LittleEndian.AppendUint64(payload, uint64(n))
	}
	return payload
}

func number(payload []byte, i int) int64 { return int64(binary.LittleEndian.Uint64(payload[8*i:])) }

// Append starts a payload.
func (h Header) Append(payload []byte) []byte {
	payload = appendNumbers(payload, int64(h.Heard), int64(h.RoundTrip), int64(h.Frame), int64(h.Packet), int64(h.Class),
		int64(h.GOBs), int64(h.Encoding), int64(h.Span.Block), int64(h.Span.Index))
	for _, frame := range h.Unfinished {
		payload = appendNumbers(payload, int64(frame))
	}
	return payload
}

// ReadHeader splits a payload that Append has started.
func ReadHeader(payload []byte) (h Header, rest []byte) {
	h = Header{
		Heard: sim.Time(number(payload, 0)), RoundTrip: sim.Time(number(payload, 1)),
		Frame: int(number(payload, 2)), Packet: int(number(payload, 3)), Class: int(number(payload, 4)),
		GOBs: int(number(payload, 5)), Encoding: int(number(payload, 6)),
		Span: framing.Place{Block: int(number(payload, 7)), Index: int(number(payload, 8))},
	}
	for i := range h.Unfinished {
		h.Unfinished[i] = int(number(payload, fixedNumbers+i))
	}
	return h, payload[headerBytes:]
}

// The kinds of packet, as packets.csv names them.
const (
	KindVideo   = "video"
	KindRepeat  = "repeat"
	KindParity  = "parity"
	KindRequest = "request"
	KindRebuilt = "rebuilt"
	KindProbe   = "probe"
	KindReport  = "report"
)
