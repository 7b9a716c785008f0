package h263file

import "github.com/vidsim/vidsim/video/internal/h263"

// The payload header of RFC 4629 (5.1): 5 reserved bits, P, V, 6 of PLEN and 3 of PEBIT.
const (
	payloadHeader = 2
	pBit          = 0x04 // the payload begins with a start code, less its two zero bytes
	vBit          = 0x02 // a byte for redundancy coding follows the header
)

// packetize cuts a picture, which it overwrites, into payloads. Neighbouring
// GOBs share one where they fit. One that is too long has its own, and follow-on packets (6.2).
func packetize(data []byte, room int) (payloads [][]byte) {
	start, end := 0, 0
	for segment := range h263.Segments(data) {
		if end > start && end-start+len(segment) > room {
			payloads, start = appendPackets(payloads, data[start:end], room), end
		}
		end += len(segment)
	}
	return appendPackets(payloads, data[start:end], room)
}

// appendPackets appends the payloads of bytes that begin with a start code.
func appendPackets(payloads [][]byte, data []byte, room int) [][]byte {
	length := min(len(data), room)
	data[0] = pBit // the header takes the place of the two zero bytes
	payloads = append(payloads, data[:length:length])
	for data = data[length:]; len(data) > 0; data = data[length:] {
		length = min(len(data), room-payloadHeader)
		payloads = append(payloads, append(make([]byte, payloadHeader, payloadHeader+length), data[:length]...))
	}
	return payloads
}

// Rebuild appends the stream's bytes from a frame's payloads, of which the
// missing are nil. After a gap it resumes at the next start code, so a GOB that
// lacks a fragment keeps only what came before it.
func Rebuild(dst []byte, payloads [][]byte) []byte {
	joined := false
	for _, payload := range payloads {
		data, ok := videoOf(payload)
		switch {
		case !ok:
			joined = false
		case payload[0]&pBit != 0:
			dst, joined = append(append(dst, 0, 0), data...), true
		case joined:
			dst = append(dst, data...)
		}
	}
	return dst
}

// videoOf returns what follows a payload's header and any copy of the picture header.
func videoOf(payload []byte) ([]byte, bool) {
	if len(payload) < payloadHeader {
		return nil, false
	}
	start := payloadHeader + int(payload[0]&1)<<5 + int(payload[1]>>3)
	if payload[0]&vBit != 0 {
		start++
	}
	return payload[min(start, len(payload)):], start <= len(payload)
}
