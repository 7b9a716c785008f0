package h263

import (
	"bytes"
	"iter"
)

// endOfSequence is the GOB number of the code that may end a stream (5.1.27).
const endOfSequence = 31

// Segments cuts a picture before each byte-aligned picture or GOB start code.
// A part is one GOB, or several if the later ones have no header.
func Segments(data []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rest := data; len(rest) > 0; {
			length := segmentLength(rest)
			if !yield(rest[:length]) {
				return
			}
			rest = rest[length:]
		}
	}
}

func segmentLength(data []byte) int {
	for at := 1; ; at++ {
		skipped := bytes.Index(data[at:], []byte{0, 0})
		if at += skipped; skipped < 0 || at+2 >= len(data) {
			return len(data)
		}
		if next := data[at+2]; next >= 0x80 && next>>2&31 != endOfSequence {
			return at
		}
	}
}

// gobNumber returns the number after the start code that r is at.
func gobNumber(r bitReader) int {
	r.skip(startCodeBits)
	return r.read(gobNumberBits)
}

// endsSegment reports whether padding or a start code is next, not a macroblock.
func endsSegment(r *bitReader) bool { return r.peek(startCodeBits-1) == 0 }
