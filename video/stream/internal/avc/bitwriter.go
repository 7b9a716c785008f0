package avc

import "math/bits"

// A bitWriter writes NAL units in Annex B form.
type bitWriter struct {
	stream []byte
	body   []byte
	used   int // bits of body
}

func (w *bitWriter) bits(count, value int) {
	for bit := count - 1; bit >= 0; bit-- {
		if w.used%8 == 0 {
			w.body = append(w.body, 0)
		}
		w.body[w.used/8] |= byte(value >> bit & 1 << (7 - w.used%8))
		w.used++
	}
}

func number(set bool) int {
	if set {
		return 1
	}
	return 0
}

func (w *bitWriter) flags(values ...bool) {
	for _, set := range values {
		w.bits(1, number(set))
	}
}

func (w *bitWriter) unsigned(values ...int) {
	for _, value := range values {
		w.bits(2*bits.Len(uint(value+1))-1, value+1)
	}
}

func (w *bitWriter) signed(values ...int) {
	for _, value := range values {
		w.unsigned(max(2*value-1, -2*value))
	}
}

func (w *bitWriter) endUnit(kind unitType, reference bool) {
	w.flags(true)
	w.stream = append(w.stream, 0, 0, 1, byte(number(reference)<<6)|byte(kind))
	for _, b := range w.body {
		if end := len(w.stream); b <= 3 && w.stream[end-1] == 0 && w.stream[end-2] == 0 {
			w.stream = append(w.stream, 3)
		}
		w.stream = append(w.stream, b)
	}
	w.body, w.used = nil, 0
}
