package h263

import "encoding/binary"

// A bitWriter appends bits to a slice, most significant first.
type bitWriter struct {
	bytes   []byte
	pending uint64 // its lowest count bits are not yet in bytes
	count   uint
}

// write appends a value that fits in length bits, at most 32.
func (w *bitWriter) write(value uint32, length uint) {
	w.pending = w.pending<<length | uint64(value)
	w.count += length
	if w.count >= 32 {
		w.count -= 32
		w.bytes = binary.BigEndian.AppendUint32(w.bytes, uint32(w.pending>>w.count))
	}
}

func (w *bitWriter) writeCode(c code) { w.write(uint32(c.value), uint(c.length)) }

func (w *bitWriter) writeFlag(set bool) {
	if set {
		w.write(1, 1)
	} else {
		w.write(0, 1)
	}
}

// copyBits moves length bits from r.
func (w *bitWriter) copyBits(r *bitReader, length int) {
	for ; length > 0; length -= 16 {
		part := uint(min(length, 16))
		w.write(uint32(r.read(part)), part)
	}
}

// length counts the bits written.
func (w *bitWriter) length() int { return 8*len(w.bytes) + int(w.count) }

// finish fills the last byte with zeros and returns all the bytes.
func (w *bitWriter) finish() []byte {
	w.write(0, -w.count%8)
	for ; w.count > 0; w.count -= 8 {
		w.bytes = append(w.bytes, byte(w.pending>>(w.count-8)))
	}
	return w.bytes
}

// A bitReader reads bits, most significant first. Past the end it reads zeros,
// which no code consists of, so every parsing loop stops there.
type bitReader struct {
	bytes    []byte
	position int // in bits
}

// peek returns the next length bits, at most 32, and leaves them unread.
func (r *bitReader) peek(length uint) uint32 {
	var word uint64
	if at := r.position >> 3; at+8 <= len(r.bytes) {
		word = binary.BigEndian.Uint64(r.bytes[at:])
	} else {
		for i := at; i < len(r.bytes); i++ {
			word |= uint64(r.bytes[i]) << (56 - 8*(i-at))
		}
	}
	return uint32(word << (r.position & 7) >> (64 - length))
}

func (r *bitReader) skip(length uint) { r.position += int(length) }

func (r *bitReader) read(length uint) int {
	value := r.peek(length)
	r.skip(length)
	return int(value)
}

func (r *bitReader) readFlag() bool { return r.read(1) == 1 }

// remaining is negative once more bits have been read than there are.
func (r *bitReader) remaining() int { return 8*len(r.bytes) - r.position }

// onlyZerosRemain reads to the end, and reports whether that was all padding.
func (r *bitReader) onlyZerosRemain() bool {
	for r.remaining() > 0 {
		if r.read(32) != 0 {
			return false
		}
	}
	return true
}
