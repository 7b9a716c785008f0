// Package framing turns a coded frame into packets, with Reed-Solomon parity
// on the real bytes, and turns whichever of them arrive back into GOBs.
package framing

import (
	"encoding/binary"
	"slices"

	"github.com/klauspost/reedsolomon"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A Layout says which packets each part of a frame depends on.
type Layout struct {
	Bundles []video.Bundle
	Blocks  []Block
	// Needs are the frame's source packets, in order of their bundles.
	Needs []Need
}

// A Block is the packets from First up to End, which one code covers.
type Block struct {
	First, End int
}

// None is the index of a packet or bundle where there is none.
const None = -1

// A Need is a part of a bundle. It is met if its own Packet arrives, or if no
// more than Tolerated of its block's packets are missing.
type Need struct {
	Bundle, Block int
	Packet        int // None in a spread frame
	Tolerated     int
}

// Plain reports whether nothing but its own packet can meet the need.
func (n Need) Plain() bool { return n.Packet != None && n.Tolerated == 0 }

// CopyFrom makes l equal to another layout.
func (l *Layout) CopyFrom(other *Layout) {
	l.Bundles = append(l.Bundles[:0], other.Bundles...)
	l.Blocks = append(l.Blocks[:0], other.Blocks...)
	l.Needs = append(l.Needs[:0], other.Needs...)
}

// A Frame is a layout and its packets, in the order they are sent.
type Frame struct {
	Layout
	Packets []Packet
}

// A Packet is one packet's share of a frame.
type Packet struct {
	// Payload starts with what a payload header would say. Only the rest counts in Size.
	Payload []byte
	Size    sim.Size
	video.Way
	// Bundle is None for parity and in a spread frame.
	Bundle int
	// Parity is true if the packet holds no source bytes.
	Parity bool
}

// Video returns the packet's bytes of video or parity.
func (p *Packet) Video() []byte { return p.Payload[len(p.Payload)-int(p.Size):] }

// A label starts each payload.
type label struct {
	spread       int // 1 in a spread frame
	block, index int
	packets      int // in the block
	// detail is the block's number of source packets or, in a spread frame,
	// where its bytes start in each column.
	detail int
}

// A part starts the shard of a source packet, so that parity restores it too.
type part struct {
	first, end int // GOBs
	// It holds length bytes from offset, of the bundle's total.
	offset, length, total int
}

// A band is a bundle of a spread frame. A table of them starts each packet's shard.
type band struct {
	first, end     int // GOBs
	length, needed int
}

func (b band) rows() int { return divideUp(b.length, b.needed) }

// bands returns how many bands a table has, and its length.
func bands(table []byte) (count, length int) {
	count = field(table, 0)
	return count, fieldBytes * (1 + 4*count)
}

func readBand(table []byte, i int) band {
	return band{field(table, 1+4*i), field(table, 2+4*i), field(table, 3+4*i), field(table, 4+4*i)}
}

const (
	fieldBytes = 4
	labelBytes = 5 * fieldBytes
	partBytes  = 5 * fieldBytes
)

func appendFields(dst []byte, fields ...int) []byte {
	for _, f := range fields {
		dst = binary.LittleEndian.AppendUint32(dst, uint32(f))
	}
	return dst
}

func field(src []byte, i int) int { return int(binary.LittleEndian.Uint32(src[i*fieldBytes:])) }

func (l label) append(dst []byte) []byte {
	return appendFields(dst, l.spread, l.block, l.index, l.packets, l.detail)
}

func readLabel(payload []byte) (label, []byte) {
	return label{field(payload, 0), field(payload, 1), field(payload, 2), field(payload, 3), field(payload, 4)}, payload[labelBytes:]
}

func (p part) append(dst []byte) []byte {
	return appendFields(dst, p.first, p.end, p.offset, p.length, p.total)
}

func readPart(shard []byte) (part, []byte) {
	p := part{field(shard, 0), field(shard, 1), field(shard, 2), field(shard, 3), field(shard, 4)}
	return p, shard[partBytes:][:p.length]
}

// padded lengthens b with zeros.
func padded(b []byte, length int) []byte {
	old := len(b)
	b = slices.Grow(b, length-old)[:length]
	clear(b[old:])
	return b
}

// grown lengthens a list by one, keeping whatever memory the new item had before.
func grown[T any](list []T) ([]T, *T) {
	list = slices.Grow(list, 1)[:len(list)+1]
	return list, &list[len(list)-1]
}

func divideUp(a, b int) int { return (a + b - 1) / b }

// codes keeps the coders last used, which are slow to make.
type codes map[[2]int]reedsolomon.Encoder

const mostCodes = 64

func (c *codes) get(data, parity int) (reedsolomon.Encoder, error) {
	if code, ok := (*c)[[2]int{data, parity}]; ok {
		return code, nil
	}
	if *c == nil || len(*c) == mostCodes {
		*c = codes{}
	}
	code, err := reedsolomon.New(data, parity, reedsolomon.WithMaxGoroutines(1), reedsolomon.WithCauchyMatrix(), reedsolomon.WithInversionCache(false))
	if err == nil {
		(*c)[[2]int{data, parity}] = code
	}
	return code, err
}
