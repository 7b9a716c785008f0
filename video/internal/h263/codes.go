package h263

import (
	"slices"
	"strings"

	"github.com/vidsim/vidsim/video/internal/kernels"
)

// A code is one variable-length code word.
type code struct {
	value  uint16
	length uint8
}

// parseCodes reads binary code words separated by white space.
func parseCodes(words string) []code {
	var codes []code
	for word := range strings.FieldsSeq(words) {
		c := code{length: uint8(len(word))}
		for _, digit := range word {
			c.value = c.value<<1 | uint16(digit-'0')
		}
		codes = append(codes, c)
	}
	return codes
}

// A codeBook finds a code word's index in its table with one look-up.
type codeBook struct {
	longest uint
	entries []bookEntry // by the next longest bits
}

type bookEntry struct{ index, length uint8 }

func newCodeBook(codes []code) *codeBook {
	book := &codeBook{}
	for _, c := range codes {
		book.longest = max(book.longest, uint(c.length))
	}
	book.entries = make([]bookEntry, 1<<book.longest)
	for index, c := range codes {
		spare := book.longest - uint(c.length)
		for tail := range 1 << spare {
			book.entries[int(c.value)<<spare|tail] = bookEntry{uint8(index), c.length}
		}
	}
	return book
}

// read returns the index of the next code word, or false if there is none.
func (b *codeBook) read(r *bitReader) (int, bool) {
	entry := b.entries[r.peek(b.longest)]
	r.skip(uint(entry.length))
	return int(entry.index), entry.length != 0
}

// An event is a run of zero coefficients and the level that ends it (5.4.2).
type event struct {
	last  bool
	run   uint8
	level int16
}

// Tables derived from those of the Recommendation. None changes after start-up.
var (
	intraTypeBook   = newCodeBook(intraTypeCodes)
	interTypeBook   = newCodeBook(interTypeCodes)
	lumaPatternBook = newCodeBook(lumaPatternCodes)
	vectorBook      = newCodeBook(vectorCodes)

	// eventBook gives an index in events, or len(events) for the escape code.
	eventBook, events = newEventBook()

	eventBits = kernels.NewEventBits(eventLength)
)

func newEventBook() (*codeBook, []event) {
	var codes []code
	var meanings []event
	for last, runs := range eventCodes {
		codes = append(codes, slices.Concat(runs...)...)
		for run, byLevel := range runs {
			for i := range byLevel {
				meanings = append(meanings, event{last: last == 1, run: uint8(run), level: int16(i + 1)})
			}
		}
	}
	return newCodeBook(append(codes, escapeCode)), meanings
}

// eventLength counts an event's bits, sign included.
func eventLength(last, run, magnitude int) uint8 {
	if c, ok := eventCode(last, run, magnitude); ok {
		return c.length + 1
	}
	return escapeBits
}

// eventCode returns an event's own code, if it has one.
func eventCode(last, run, magnitude int) (code, bool) {
	if runs := eventCodes[last]; run < len(runs) && magnitude <= len(runs[run]) {
		return runs[run][magnitude-1], true
	}
	return code{}, false
}

func abs[T int | int8 | int16 | int32](x T) T { return max(x, -x) }
