package framing

import (
	"bytes"
	"iter"
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/scratch"
	"github.com/vidsim/vidsim/sim"
)

// An Unpacker restores the GOBs of one frame after another.
type Unpacker struct {
	codes   codes
	gobs    [][]byte
	bundles []assembly // by first GOB
	times   []sim.Time
	shards  [][]byte
	payload []byte
}

// An assembly is a bundle being put together.
type assembly struct {
	data        []byte
	filled, end int
}

// Unpack returns the GOBs that could be had by the times they were due, and
// nil for the others. They hold until the next call.
func (u *Unpacker) Unpack(in *Inbox, dues []sim.Time) ([][]byte, error) {
	u.gobs, u.bundles = scratch.Resized(u.gobs, len(dues)), scratch.Resized(u.bundles, len(dues))
	clear(u.gobs)
	for i := range u.bundles {
		u.bundles[i] = assembly{data: u.bundles[i].data[:0]}
	}
	for i := range in.blocks {
		var err error
		switch b := &in.blocks[i]; {
		case b.packets == 0:
		case b.spread == 1:
			err = u.gatherRows(b, dues)
		default:
			err = u.gatherSources(b, dues)
		}
		if err != nil {
			return nil, err
		}
	}
	for first, a := range u.bundles {
		if a.filled > 0 && a.filled == len(a.data) {
			split(u.gobs[:a.end], first, a.data)
		}
	}
	return u.gobs, nil
}

// place puts some of a bundle's bytes where they belong.
func (u *Unpacker) place(p part, data []byte) {
	a := &u.bundles[p.first]
	a.data, a.end = slices.Grow(a.data, p.total-len(a.data))[:p.total], p.end
	a.filled += copy(a.data[min(p.offset, p.total):], data)
}

func (u *Unpacker) gatherSources(b *heldBlock, dues []sim.Time) error {
	sources, restored := b.detail, sim.Never
	if sources < b.packets {
		u.times = append(u.times[:0], b.times...)
		restored = Completion(u.times, sources)
	}
	if restored != sim.Never && slices.Contains(b.times[:sources], sim.Never) {
		b.pad()
		if err := u.reconstruct(b.shards, sources); err != nil {
			return err
		}
	}
	for i, shard := range b.shards[:sources] {
		if at := min(b.times[i], restored); at != sim.Never {
			if p, data := readPart(shard); at <= dues[p.first] {
				u.place(p, data)
			}
		}
	}
	return nil
}

func (u *Unpacker) reconstruct(shards [][]byte, data int) error {
	if data == len(shards) {
		return nil
	}
	code, err := u.codes.get(data, len(shards)-data)
	if err != nil {
		return err
	}
	return code.ReconstructData(shards)
}

// A stripe is the rows of one band that lie in one block.
type stripe struct {
	band
	// They start at this row of the band, and at this byte of each shard.
	row, start, count int
}

// stripes yields those of the spread block that starts at a row, given any of its shards.
func stripes(blockTop int, shard []byte) iter.Seq[stripe] {
	return func(yield func(stripe) bool) {
		count, tableBytes := bands(shard)
		top, blockEnd := 0, blockTop+len(shard)-tableBytes
		for i := range count {
			b := readBand(shard, i)
			from, to := max(top, blockTop), min(top+b.rows(), blockEnd)
			if from < to && !yield(stripe{band: b, row: from - top, start: tableBytes + from - blockTop, count: to - from}) {
				return
			}
			top += b.rows()
		}
	}
}

// gatherRows takes from a spread block the rows of each bundle that enough of its packets bring in time.
func (u *Unpacker) gatherRows(b *heldBlock, dues []sim.Time) error {
	for s := range stripes(b.detail, b.shards[slices.IndexFunc(b.times, func(t sim.Time) bool { return t != sim.Never })]) {
		if u.selectRows(b, dues[s.first], s) < s.needed {
			continue
		}
		if err := u.reconstruct(u.shards, s.needed); err != nil {
			return err
		}
		for column, shard := range u.shards[:s.needed] {
			u.place(part{first: s.first, end: s.end, offset: column*s.rows() + s.row, total: s.length}, shard)
		}
	}
	return nil
}

// selectRows sets shards to a stripe of the packets that came by due, and returns how many did.
func (u *Unpacker) selectRows(b *heldBlock, due sim.Time, s stripe) (count int) {
	u.shards = scratch.Resized(u.shards, b.packets)
	for i, at := range b.times {
		if u.shards[i] = u.shards[i][:0]; at <= due {
			u.shards[i] = append(u.shards[i], b.shards[i][s.start:][:s.count]...)
			count++
		}
	}
	return count
}

// split finds the GOBs of a bundle by their start codes: sixteen zeros on a byte
// boundary, a one, and the GOB's number. Where bits have been flipped, a GOB
// whose start code is spoilt is lost, and false ones out of order are passed over.
func split(gobs [][]byte, current int, data []byte) {
	start := 0
	for at := 1; current < len(gobs)-1; at++ {
		next := bytes.Index(data[at:], []byte{0, 0})
		if at += next; next < 0 || at+2 >= len(data) {
			break
		}
		if number := int(data[at+2] >> 2 & 31); data[at+2] >= 0x80 && number > current && number < len(gobs) {
			gobs[current], current, start = data[start:at], number, at
		}
	}
	gobs[current] = data[start:]
}
