package bitplane

import (
	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// A Decoder adds as much of a stream as it is given to a base picture. The pictures that it
// returns hold until the next call. Bytes that are no stream give wrong pixels and nothing worse.
type Decoder struct {
	blocks       []block
	coefficients [][64]int16
	contexts     contexts
	reader
	picture *picture.Picture
}

// NewDecoder returns a decoder for pictures of one size.
func NewDecoder(size picture.Size) *Decoder {
	blocks := blocksOf(size)
	return &Decoder{blocks: blocks, coefficients: make([][64]int16, len(blocks)), picture: picture.New(size)}
}

// Decode returns base with the start of a stream added.
func (d *Decoder) Decode(base *picture.Picture, stream []byte) *picture.Picture {
	d.read(stream, func() []byte { return nil })
	return d.addTo(base)
}

// Preview shows what Decode gives for each of some lengths of a stream, which must rise, but reads it only once.
func (d *Decoder) Preview(base *picture.Picture, stream []byte, lengths []int, show func(*picture.Picture)) {
	if len(lengths) == 0 {
		return
	}
	d.read(stream[:lengths[0]], func() []byte {
		show(d.addTo(base))
		if lengths = lengths[1:]; len(lengths) == 0 {
			return nil
		}
		return stream[:lengths[0]]
	})
	for range lengths {
		show(d.addTo(base))
	}
}

func (d *Decoder) read(stream []byte, more func() []byte) {
	d.contexts, d.reader = contexts{}, reader{interval: everything(), bytes: stream, more: more}
	d.look()
	clear(d.coefficients)
	for i := range d.blocks {
		d.blocks[i].known, d.blocks[i].latest = 0, 0
	}
	plane := planes - 1
	for plane >= 0 && d.get(&d.contexts.empty) {
		plane--
	}
	for ; plane >= 0; plane-- {
		before := uint64(0)
		for i := 0; i < len(d.blocks) && !d.ended; i++ {
			before = d.readBlock(plane, &d.blocks[i], &d.coefficients[i], before)
		}
	}
}

func (d *Decoder) readBlock(plane int, b *block, coefficients *[64]int16, before uint64) (digits uint64) {
	c := &d.contexts
	last := !d.get(c.flag(plane, b, before))
	for position := 0; position < len(coefficients) && !last; position++ {
		if b.latest>>position&1 == 1 || !d.get(c.run(b, position)) {
			continue
		}
		if negative := d.get(&c.sign); !d.ended {
			coefficients[position] += signed(1<<plane, negative)
			digits |= 1 << position
		}
		last = d.get(c.end(b, position))
	}
	b.note(digits)
	return digits
}

func (d *Decoder) addTo(base *picture.Picture) *picture.Picture {
	d.picture.CopyFrom(base)
	for i := range d.blocks {
		if d.coefficients[i] != [64]int16{} {
			kernels.AddInverse(d.blocks[i].window(d.picture), &d.coefficients[i])
		}
	}
	return d.picture
}
