package framing

import "github.com/vidsim/vidsim/sim"

// A Place says where a packet lies in a code whose blocks span frames. Blocks count from 1; the zero Place is in none.
type Place struct {
	Block, Index int
}

// A SpanPacker gathers whole packets into one block after another.
type SpanPacker struct {
	codes   codes
	shards  [][]byte
	longest sim.Size
}

// Add takes the payload of the block's next source packet, which counts as size.
func (p *SpanPacker) Add(payload []byte, size sim.Size) {
	p.shards = append(p.shards, append(appendFields(nil, len(payload)), payload...))
	p.longest = max(p.longest, size)
}

// Sources returns how many the block has so far.
func (p *SpanPacker) Sources() int { return len(p.shards) }

// Close ends a block that has sources, and returns the payloads of its parity packets and the size that each counts as.
func (p *SpanPacker) Close(parity int) (payloads [][]byte, size sim.Size, err error) {
	block := heldBlock{shards: p.shards}
	block.pad()
	sources, length := len(p.shards), len(p.shards[0])
	for range parity {
		payload := padded(appendFields(nil, sources, parity), spanBytes+length)
		payloads, block.shards = append(payloads, payload), append(block.shards, payload[spanBytes:])
	}
	size, p.shards, p.longest = p.longest, nil, 0
	code, err := p.codes.get(sources, parity)
	if err != nil {
		return nil, 0, err
	}
	return payloads, size, code.Encode(block.shards)
}

// spanBytes start a parity payload, with its block's numbers of source and parity packets.
const spanBytes = 2 * fieldBytes

// AppendSpanRTPPayload appends a parity packet, which counts as size, as RTP would carry it.
func AppendSpanRTPPayload(dst []byte, at Place, payload []byte, size sim.Size) []byte {
	dst = appendPlace(dst, label{block: at.Block, index: at.Index}, field(payload, 0))
	return append(dst, payload[len(payload)-int(size):]...)
}

// A SpanUnpacker rebuilds the missing packets of such blocks. The zero value is ready.
type SpanUnpacker struct {
	codes  codes
	blocks map[int]*spanBlock
	newest int
}

type spanBlock struct {
	heldBlock
	// sources is zero until a parity packet has come.
	sources, present int
}

// mostOpenBlocks is how far a packet may be overtaken and still be of use.
const mostOpenBlocks = 64

// Add takes a packet. Once its block has enough, rebuilt is called with the payload of each source that is missing.
func (u *SpanUnpacker) Add(at Place, payload []byte, parity bool, rebuilt func(payload []byte)) error {
	b := u.block(at.Block)
	if b == nil || b.completed {
		return nil
	}
	shard, packets := payload, at.Index+1
	if parity {
		b.sources, shard = field(payload, 0), payload[spanBytes:]
		packets = b.sources + field(payload, 1)
	}
	for len(b.shards) < packets {
		b.shards = append(b.shards, nil)
	}
	if b.shards[at.Index] != nil {
		return nil
	}
	if !parity {
		b.shards[at.Index] = appendFields(nil, len(payload))
	}
	b.shards[at.Index] = append(b.shards[at.Index], shard...)
	if b.present++; b.sources == 0 || b.present < b.sources {
		return nil
	}
	return u.complete(b, rebuilt)
}

func (u *SpanUnpacker) block(number int) *spanBlock {
	if u.blocks == nil {
		u.blocks = map[int]*spanBlock{}
	}
	for ; u.newest < number; u.newest++ {
		u.blocks[u.newest+1] = new(spanBlock)
		delete(u.blocks, u.newest+1-mostOpenBlocks)
	}
	return u.blocks[number]
}

func (u *SpanUnpacker) complete(b *spanBlock, rebuilt func(payload []byte)) error {
	var missing []int
	for i, shard := range b.shards[:b.sources] {
		if shard == nil {
			missing = append(missing, i)
		}
	}
	b.pad()
	shards := b.shards
	if b.completed, b.shards = true, nil; missing == nil {
		return nil
	}
	code, err := u.codes.get(b.sources, len(shards)-b.sources)
	if err == nil {
		err = code.ReconstructData(shards)
	}
	if err != nil {
		return err
	}
	for _, i := range missing {
		rebuilt(shards[i][fieldBytes:][:field(shards[i], 0)])
	}
	return nil
}
