package avc

import (
	"encoding/binary"
	"fmt"
	"slices"
)

// The layout of STAP-A and FU-A packets (RFC 6184, 5.7.1 and 5.8).
const (
	lengthField    = 2
	maxAggregated  = 1<<16 - 1
	fragmentHeader = 2
	firstFragment  = 0x80
	lastFragment   = 0x40
)

// Payloads cuts a frame up as the non-interleaved mode does. No slice shares a
// packet, so that a lost packet costs one slice.
func (t *Track) Payloads(frame, room int) ([][]byte, error) {
	if room <= fragmentHeader {
		return nil, fmt.Errorf("a payload of %d bytes has no room for video", room)
	}
	rest, err := t.readUnits(frame)
	if err != nil {
		return nil, err
	}
	return pack(rest, room), nil
}

// HoldsVideo reports whether one of a track's payloads has a slice, or part of one.
func HoldsVideo(payload []byte) bool {
	if typeOf(payload[0]) == typeFragment {
		return typeOf(payload[1]).holdsVideo()
	}
	return typeOf(payload[0]).holdsVideo()
}

func pack(rest [][]byte, room int) [][]byte {
	var payloads [][]byte
	for len(rest) > 0 {
		taken := max(1, countAggregable(rest, room))
		switch {
		case taken > 1:
			payloads = append(payloads, aggregate(rest[:taken]))
		case len(rest[0]) > room:
			payloads = appendFragments(payloads, rest[0], room)
		default:
			payloads = append(payloads, rest[0])
		}
		rest = rest[taken:]
	}
	return payloads
}

// countAggregable returns how many of the first units can go in one STAP-A.
func countAggregable(units [][]byte, room int) int {
	size := 1
	for i, unit := range units {
		if size += lengthField + len(unit); size > min(room, maxAggregated) || typeOf(unit[0]).holdsVideo() {
			return i
		}
	}
	return len(units)
}

func aggregate(units [][]byte) []byte {
	payload := []byte{0}
	for _, unit := range units {
		payload[0] = max(payload[0], unit[0]&priorityBits)
		payload = append(binary.BigEndian.AppendUint16(payload, uint16(len(unit))), unit...)
	}
	payload[0] |= byte(typeAggregation)
	return payload
}

func appendFragments(payloads [][]byte, unit []byte, room int) [][]byte {
	first := len(payloads)
	header := []byte{unit[0]&^typeBits | byte(typeFragment), unit[0] & typeBits}
	for piece := range slices.Chunk(unit[1:], room-fragmentHeader) {
		payloads = append(payloads, slices.Concat(header, piece))
	}
	payloads[first][1] |= firstFragment
	payloads[len(payloads)-1][1] |= lastFragment
	return payloads
}
