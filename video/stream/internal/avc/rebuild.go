package avc

import "encoding/binary"

// Rebuild appends a frame in Annex B form, made of the payloads that arrived,
// with nil for each that did not. A NAL unit that lacks a fragment is dropped,
// and nothing is appended unless a slice is left.
func Rebuild(dst []byte, payloads [][]byte) []byte {
	unit := accessUnit{data: dst}
	for i, payload := range payloads {
		if len(payload) == 0 {
			continue
		}
		switch typeOf(payload[0]) {
		case typeAggregation:
			unit.addAggregated(payload[1:])
		case typeFragment:
			unit.addFragmented(payloads[i:])
		default:
			unit.add(payload[0], payload[1:])
		}
	}
	if !unit.hasSlice {
		return dst
	}
	return unit.data
}

type accessUnit struct {
	data     []byte
	hasSlice bool
}

func (a *accessUnit) add(header byte, body []byte) {
	a.data = append(append(a.data, 0, 0, 0, 1, header), body...)
	a.hasSlice = a.hasSlice || typeOf(header).hasSliceHeader()
}

func (a *accessUnit) addAggregated(rest []byte) {
	for len(rest) > lengthField {
		end := lengthField + int(binary.BigEndian.Uint16(rest))
		if end == lengthField || end > len(rest) {
			return
		}
		a.add(rest[lengthField], rest[lengthField+1:end])
		rest = rest[end:]
	}
}

// addFragmented adds the unit that the first payload starts, if it does and all its fragments follow.
func (a *accessUnit) addFragmented(payloads [][]byte) {
	for i, payload := range payloads {
		if len(payload) < fragmentHeader || typeOf(payload[0]) != typeFragment || (payload[1]&firstFragment != 0) != (i == 0) {
			return
		}
		if payload[1]&lastFragment != 0 {
			a.add(payload[0]&^typeBits|payload[1]&typeBits, nil)
			for _, fragment := range payloads[:i+1] {
				a.data = append(a.data, fragment[fragmentHeader:]...)
			}
			return
		}
	}
}
