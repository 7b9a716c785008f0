package framing

import (
	"bytes"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// An Unpacker restores the GOBs of one frame after another.
type Unpacker struct {
	codes   codes
	gobs    [][]byte
	bundles []assembly // by first GOB
	times   []sim.Time
	shards  [][]byte
}

// An assembly is a bundle being put together.
type assembly struct {
	data        []byte
	filled, end int
}

// Unpack returns the GOBs that could be had by the times they were due, and
// nil for the others. They hold until the next call.
func (u *Unpacker) Unpack(in *Inbox, dues []sim.Time) ([][]byte, error) {
	if u.gobs == nil {
		u.gobs, u.bundles = make([][]byte, len(dues)), make([]assembly, len(dues))
	}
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
			split(u.gobs[first:a.end], a.data)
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
		longest := len(slices.MaxFunc(b.shards, func(x, y []byte) int { return len(x) - len(y) }))
		for i, shard := range b.shards {
			if len(shard) > 0 {
				b.shards[i] = padded(shard, longest)
			}
		}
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
	code, err := u.codes.get(data, len(shards)-data)
	if err != nil {
		return err
	}
	return code.ReconstructData(shards)
}

// gatherRows takes from a spread block the rows of each GOB that enough of its packets bring in time.
func (u *Unpacker) gatherRows(b *heldBlock, dues []sim.Time) error {
	table := b.shards[slices.IndexFunc(b.times, func(t sim.Time) bool { return t != sim.Never })]
	tableBytes := 2 * fieldBytes * len(dues)
	blockTop, blockEnd := b.detail, b.detail+len(table)-tableBytes
	top := 0
	for gob, due := range dues {
		length, needed := field(table, 2*gob), field(table, 2*gob+1)
		rows := divideUp(length, needed)
		from, to := max(top, blockTop), min(top+rows, blockEnd)
		if from < to && u.selectRows(b, due, tableBytes+from-blockTop, to-from) >= needed {
			if needed < b.packets {
				if err := u.reconstruct(u.shards, needed); err != nil {
					return err
				}
			}
			for column, shard := range u.shards[:needed] {
				u.place(part{first: gob, end: gob + 1, offset: column*rows + from - top, total: length}, shard)
			}
		}
		top += rows
	}
	return nil
}

// selectRows sets shards to some rows of the packets that came by due, and returns how many did.
func (u *Unpacker) selectRows(b *heldBlock, due sim.Time, start, rows int) (count int) {
	u.shards = slices.Grow(u.shards[:0], b.packets)[:b.packets]
	for i, at := range b.times {
		if u.shards[i] = u.shards[i][:0]; at <= due {
			u.shards[i] = append(u.shards[i], b.shards[i][start:start+rows]...)
			count++
		}
	}
	return count
}

// split divides a bundle at its start codes: sixteen zeros and a one, on a byte boundary.
func split(gobs [][]byte, data []byte) {
	for i := range gobs[:len(gobs)-1] {
		end := 1
		for end += bytes.Index(data[end:], []byte{0, 0}); data[end+2] < 0x80; end += bytes.Index(data[end:], []byte{0, 0}) {
			end++
		}
		gobs[i], data = data[:end], data[end:]
	}
	gobs[len(gobs)-1] = data
}
