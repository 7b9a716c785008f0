package framing

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// IsParity reports whether a payload holds no source bytes.
func IsParity(payload []byte) bool {
	l, shard := readLabel(payload)
	return l.index >= sources(l, shard)
}

// sources returns how many of a block's packets hold source bytes.
func sources(l label, shard []byte) (count int) {
	if l.spread == 0 {
		return l.detail
	}
	for i := range field(shard, 0) {
		count = max(count, readBand(shard, i).needed)
	}
	return count
}

// A Made is a packet that has been worked out from the others of its block.
type Made struct {
	// Offset is its place in the frame, counted from the packet that completed the block.
	Offset  int
	Payload []byte // which holds only during the call
	Size    sim.Size
	// GOB is the first that it carries, or None if it has none of its own.
	GOB int
}

// Complete is for a payload that has just been added. The first time that its
// block has enough packets, it makes those that are missing: the parity, or else the sources.
func (u *Unpacker) Complete(in *Inbox, payload []byte, parity bool, use func(Made)) error {
	l, shard := readLabel(payload)
	b, count := &in.blocks[l.block], sources(l, shard)
	first, end := 0, count
	if parity {
		first, end = count, l.packets
	}
	if b.completed || b.present() < count || !slices.Contains(b.times[first:end], sim.Never) {
		return nil
	}
	b.completed = true
	fill := u.fillSources
	if l.spread == 1 {
		fill = u.fillColumns
	}
	if err := fill(b, shard); err != nil {
		return err
	}
	for i := first; i < end; i++ {
		if b.times[i] == sim.Never {
			use(u.made(b, i, l.index))
		}
	}
	return nil
}

func (u *Unpacker) made(b *heldBlock, index, completing int) Made {
	m, l, shard := Made{Offset: index - completing, GOB: None}, b.label, b.shards[index]
	switch {
	case l.spread == 1:
		_, tableBytes := bands(shard)
		m.Size = sim.Size(len(shard) - tableBytes)
	case index < l.detail:
		p, _ := readPart(shard)
		shard, m.Size, m.GOB = shard[:partBytes+p.length], sim.Size(p.length), p.first
	default:
		m.Size = sim.Size(len(shard) - partBytes)
	}
	l.index = index
	u.payload = append(l.append(u.payload[:0]), shard...)
	m.Payload = u.payload
	return m
}

func (u *Unpacker) fillSources(b *heldBlock, _ []byte) error {
	b.pad()
	return u.fillAll(b.shards, b.detail)
}

func (u *Unpacker) fillAll(shards [][]byte, data int) error {
	code, err := u.codes.get(data, len(shards)-data)
	if err != nil {
		return err
	}
	return code.Reconstruct(shards)
}

// fillColumns works out the missing columns of a spread block, band by band, given any that it has.
func (u *Unpacker) fillColumns(b *heldBlock, column []byte) error {
	_, tableBytes := bands(column)
	for i, at := range b.times {
		if at == sim.Never {
			b.shards[i] = append(b.shards[i][:0], column[:tableBytes]...)
		}
	}
	for stripe := range stripes(b.detail, column) {
		u.selectRows(b, sim.Never-1, stripe)
		if err := u.fillAll(u.shards, stripe.needed); err != nil {
			return err
		}
		for i, at := range b.times {
			if at == sim.Never {
				b.shards[i] = append(b.shards[i], u.shards[i]...)
			}
		}
	}
	return nil
}
