package avc

import (
	"errors"
	"fmt"
)

var errCutOff = errors.New("is cut off")

// A bitReader reads the syntax elements of a NAL unit. After its first error it gives zeros.
type bitReader struct {
	rest    []byte
	current byte
	left    int // bits of current
	zeros   int // bytes in a row, up to current
	err     error
}

func newBitReader(unit []byte) bitReader { return bitReader{rest: unit[1:]} }

func (r *bitReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

// load takes the next byte, passing over one that only prevents a start code.
func (r *bitReader) load() {
	if r.zeros >= 2 && len(r.rest) > 0 && r.rest[0] == 3 {
		r.rest, r.zeros = r.rest[1:], 0
	}
	if len(r.rest) == 0 {
		r.fail(errCutOff)
		return
	}
	r.current, r.rest, r.left = r.rest[0], r.rest[1:], 8
	if r.zeros++; r.current != 0 {
		r.zeros = 0
	}
}

func (r *bitReader) flag() bool {
	if r.left == 0 {
		r.load()
	}
	if r.err != nil {
		return false
	}
	r.left--
	return r.current>>r.left&1 == 1
}

func (r *bitReader) bits(count int) int {
	value := 0
	for range count {
		if value <<= 1; r.flag() {
			value++
		}
	}
	return value
}

// unsigned reads ue(v).
func (r *bitReader) unsigned() int {
	zeros := 0
	for !r.flag() {
		if zeros++; zeros > 31 || r.err != nil {
			r.fail(errors.New("has a number of more than 32 bits"))
			return 0
		}
	}
	return 1<<zeros - 1 + r.bits(zeros)
}

// signed reads se(v).
func (r *bitReader) signed() int {
	code := r.unsigned()
	if code%2 == 0 {
		return -code / 2
	}
	return (code + 1) / 2
}

// upTo reads ue(v) for an element that the standard limits.
func (r *bitReader) upTo(limit int, name string) int {
	value := r.unsigned()
	if value > limit {
		r.fail(fmt.Errorf("has %s = %d, above the limit of %d", name, value, limit))
		return 0
	}
	return value
}

// skip passes over Exp-Golomb codes, whether signed or not.
func (r *bitReader) skip(codes int) {
	for range codes {
		r.unsigned()
	}
}
