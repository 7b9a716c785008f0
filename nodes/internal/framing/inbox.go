package framing

import (
	"slices"

	"github.com/vidsim/vidsim/sim"
)

// An Inbox gathers the packets of one frame. The zero value is empty.
type Inbox struct {
	blocks []heldBlock
}

// A heldBlock is what has come of one block.
type heldBlock struct {
	label     // of any of its packets; packets is zero until one comes
	shards    [][]byte
	times     []sim.Time // sim.Never for those that have not come
	completed bool
}

// Add keeps a copy of a payload, unless it is a duplicate.
func (in *Inbox) Add(payload []byte, now sim.Time) {
	l, shard := readLabel(payload)
	for len(in.blocks) <= l.block {
		var fresh *heldBlock
		in.blocks, fresh = grown(in.blocks)
		*fresh = heldBlock{shards: fresh.shards[:0], times: fresh.times[:0]}
	}
	b := &in.blocks[l.block]
	for b.label = l; len(b.shards) < l.packets; b.times = append(b.times, sim.Never) {
		var fresh *[]byte
		b.shards, fresh = grown(b.shards)
		*fresh = (*fresh)[:0]
	}
	if b.times[l.index] == sim.Never {
		b.shards[l.index], b.times[l.index] = append(b.shards[l.index][:0], shard...), now
	}
}

// Sources returns how many source packets are in blocks that have come, or can be rebuilt, whole.
func (in *Inbox) Sources() (count int) {
	for i := range in.blocks {
		if b := &in.blocks[i]; b.packets > 0 && b.present() >= b.detail {
			count += b.detail
		}
	}
	return count
}

func (b *heldBlock) present() (count int) {
	for _, at := range b.times {
		if at != sim.Never {
			count++
		}
	}
	return count
}

// pad gives the shards that have come one length, as the code saw them.
func (b *heldBlock) pad() {
	longest := len(slices.MaxFunc(b.shards, func(x, y []byte) int { return len(x) - len(y) }))
	for i, shard := range b.shards {
		if len(shard) > 0 {
			b.shards[i] = padded(shard, longest)
		}
	}
}

// Empty readies the inbox for another frame.
func (in *Inbox) Empty() { in.blocks = in.blocks[:0] }

// Completion returns when the given number of packets had arrived, given
// when each did, or sim.Never. It reorders times.
func Completion(times []sim.Time, needed int) sim.Time {
	slices.Sort(times)
	return times[needed-1]
}
