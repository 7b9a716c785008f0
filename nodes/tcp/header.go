package tcp

import (
	"encoding/binary"

	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/sim"
)

// maxBlocks is how many SACK blocks fit beside the options that stacks commonly send.
const maxBlocks = 3

// A header is what one end tells the other. The stream's own bytes are only counted.
type header struct {
	// connection tells a flow's connections apart, as ports would.
	connection uint64
	// bytes are those that a segment carries, or all that an acknowledgment
	// covers in order. Only a SYN has none going forward.
	bytes  transport.Range
	blocks [maxBlocks]transport.Range
	count  int // of blocks
	// answersSYN tells a SYN-ACK from an acknowledgment that lacks the first segment.
	answersSYN bool
}

func (h *header) appendTo(payload []byte) []byte {
	first := h.connection << 1
	if h.answersSYN {
		first |= 1
	}
	payload = appendRange(binary.BigEndian.AppendUint64(payload, first), h.bytes)
	for _, block := range h.blocks[:h.count] {
		payload = appendRange(payload, block)
	}
	return payload
}

const rangeLength = 16

func appendRange(payload []byte, r transport.Range) []byte {
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(payload, uint64(r.Start)), uint64(r.End))
}

func parseRange(payload []byte) transport.Range {
	return transport.Range{Start: sim.Size(binary.BigEndian.Uint64(payload)), End: sim.Size(binary.BigEndian.Uint64(payload[8:]))}
}

func parseHeader(payload []byte) header {
	first := binary.BigEndian.Uint64(payload)
	h := header{connection: first >> 1, answersSYN: first&1 == 1, bytes: parseRange(payload[8:])}
	for rest := payload[8+rangeLength:]; len(rest) > 0; rest = rest[rangeLength:] {
		h.blocks[h.count] = parseRange(rest)
		h.count++
	}
	return h
}

// optionSize is what the SACK option adds on the wire, with its padding (RFC 2018).
func (h *header) optionSize() sim.Size {
	if h.count == 0 {
		return 0
	}
	return sim.Size(4 + 8*h.count)
}
