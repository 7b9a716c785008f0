package bitplane

import "math"

// A context learns how often one kind of decision is yes.
type context struct {
	yes, no uint32
}

// memory is about how many decisions a context remembers.
const memory = 128

func (c *context) learn(yes bool) {
	if yes {
		c.yes++
	} else {
		c.no++
	}
	if c.yes+c.no > memory {
		c.yes, c.no = c.yes/2, c.no/2
	}
}

// An interval holds the next four bytes of every stream that starts with the decisions so far.
type interval struct {
	low, high uint32
}

func everything() interval { return interval{high: math.MaxUint32} }

// split returns the last value that means yes, by the estimate of Krichevsky and Trofimov.
func (i *interval) split(c *context) uint32 {
	return i.low + uint32(uint64(i.high-i.low)*uint64(2*c.yes+1)/uint64(2*(c.yes+c.no)+2))
}

func (i *interval) narrow(split uint32, yes bool) {
	if yes {
		i.high = split
	} else {
		i.low = split + 1
	}
}

// shift takes off a byte that all of the interval starts with, if there is one.
func (i *interval) shift() (settled byte, ok bool) {
	if settled = byte(i.low >> 24); settled != byte(i.high>>24) {
		return 0, false
	}
	i.low, i.high = i.low<<8, i.high<<8|0xff
	return settled, true
}

// A writer is a binary arithmetic coder. It never changes a byte once written.
type writer struct {
	interval
	bytes []byte
}

func (w *writer) put(c *context, yes bool) {
	w.narrow(w.split(c), yes)
	c.learn(yes)
	for settled, ok := w.shift(); ok; settled, ok = w.shift() {
		w.bytes = append(w.bytes, settled)
	}
}

func (w *writer) flush() {
	w.bytes = append(w.bytes, byte(w.low>>24), byte(w.low>>16), byte(w.low>>8), byte(w.low))
}

// A reader decodes a stream that may have been cut. It takes a decision only
// if that is the same whatever the missing bytes were, so it never takes a wrong one.
type reader struct {
	interval
	bytes []byte
	at    int
	// possible spans what the four bytes from at could be.
	possible interval
	// more is asked for a longer part of the stream once this one is used up, and returns nil if there is none.
	more  func() []byte
	ended bool
}

func (r *reader) look() {
	r.possible = interval{}
	for at := r.at; at < r.at+4; at++ {
		least, most := uint32(0), uint32(0xff)
		if at < len(r.bytes) {
			least, most = uint32(r.bytes[at]), uint32(r.bytes[at])
		}
		r.possible = interval{r.possible.low<<8 | least, r.possible.high<<8 | most}
	}
}

// get returns false once the stream has ended.
func (r *reader) get(c *context) bool {
	split := r.split(c)
	for !r.ended && r.possible.low <= split && split < r.possible.high {
		r.bytes = r.more()
		r.ended = r.bytes == nil
		r.look()
	}
	if r.ended {
		return false
	}
	yes := r.possible.high <= split
	r.narrow(split, yes)
	c.learn(yes)
	for _, ok := r.shift(); ok; _, ok = r.shift() {
		r.at++
		r.look()
	}
	return yes
}
