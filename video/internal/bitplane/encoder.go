package bitplane

import (
	"math/bits"

	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// An Encoder codes one frame after another, each on its own.
type Encoder struct {
	blocks []block
	// left is what remains to be coded of each block.
	left     []kernels.Spectrum
	contexts contexts
	writer
}

// NewEncoder returns an encoder for pictures of one size.
func NewEncoder(size picture.Size) *Encoder {
	blocks := blocksOf(size)
	return &Encoder{blocks: blocks, left: make([]kernels.Spectrum, len(blocks))}
}

// Encode returns the stream that takes base to source, cut at limit bytes. It
// is empty if they do not differ, and holds until the next call.
func (e *Encoder) Encode(source, base *picture.Picture, limit int) []byte {
	e.contexts, e.writer = contexts{}, writer{everything(), e.bytes[:0]}
	largest, plane := e.transform(source, base), planes-1
	for ; plane >= 0 && largest < threshold(plane); plane-- {
		e.put(&e.contexts.empty, true)
	}
	if plane < 0 {
		return nil
	}
	for e.put(&e.contexts.empty, false); plane >= 0; plane-- {
		before := uint64(0)
		for i := range e.blocks {
			if len(e.bytes) >= limit {
				return e.bytes[:limit]
			}
			before = e.writeBlock(plane, &e.blocks[i], &e.left[i], before)
		}
	}
	e.flush()
	return e.bytes[:min(limit, len(e.bytes))]
}

func (e *Encoder) transform(source, base *picture.Picture) (largest int16) {
	for i := range e.blocks {
		b := &e.blocks[i]
		b.known, b.latest = 0, 0
		kernels.TransformResidual(&e.left[i], b.window(source), b.window(base))
		for _, c := range &e.left[i] {
			largest = max(largest, c, -c)
		}
	}
	return largest
}

// threshold is the least that takes a digit in a plane: two thirds of its value, rounded up.
func threshold(plane int) int16 { return int16((int(2*kernels.CoefficientUnit)<<plane + 2) / 3) }

// writeBlock is given the digits of the block before, and returns this one's.
func (e *Encoder) writeBlock(plane int, b *block, left *kernels.Spectrum, before uint64) (digits uint64) {
	least, value, c := threshold(plane), int16(kernels.CoefficientUnit<<plane), &e.contexts
	for position, coefficient := range left {
		if max(coefficient, -coefficient) >= least {
			digits |= 1 << position
		}
	}
	e.put(c.flag(plane, b, before), digits != 0)
	for position := range bits.Len64(digits) {
		if b.latest>>position&1 == 1 {
			continue
		}
		here := digits>>position&1 == 1
		if e.put(c.run(b, position), here); !here {
			continue
		}
		negative := left[position] < 0
		e.put(&c.sign, negative)
		e.put(c.end(b, position), digits>>position == 1)
		left[position] -= signed(value, negative)
	}
	b.note(digits)
	return digits
}

func signed(value int16, negative bool) int16 {
	if negative {
		return -value
	}
	return value
}
