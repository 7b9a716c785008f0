package rtp

import "github.com/vidsim/vidsim/sim"

// RequestSize is that of an RTCP NACK with its UDP and IP headers.
const RequestSize sim.Size = 44

// The first byte of a payload from the receiver says what follows.
const (
	isReport byte = iota
	isRequest
)

// IsRequest tells the two kinds of feedback apart. The other is a report.
func IsRequest(payload []byte) bool { return payload[0] == isRequest }

// AppendRequest asks for the packets from one sequence number up to another.
func AppendRequest(payload []byte, from, upTo uint64) []byte {
	return appendNumbers(append(payload, isRequest), int64(from), int64(upTo))
}

// ReadRequest undoes AppendRequest.
func ReadRequest(payload []byte) (from, upTo uint64) {
	return uint64(number(payload[1:], 0)), uint64(number(payload[1:], 1))
}

// BeginReport appends how far the player has fallen behind. A path.Reporter appends the rest.
func BeginReport(payload []byte, lag sim.Time) []byte {
	return appendNumbers(append(payload, isReport), int64(lag))
}

// ReadReport splits a payload that BeginReport has started.
func ReadReport(payload []byte) (lag sim.Time, report []byte) {
	return sim.Time(number(payload[1:], 0)), payload[1+8:]
}
