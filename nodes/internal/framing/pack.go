package framing

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// A Packer makes the packets of one frame after another.
type Packer struct {
	// Room is the most bytes of video or parity in a packet.
	Room int

	codes               codes
	joined, table, grid []byte
	pieces              []piece
	shards              [][]byte
}

// A piece is what one source packet holds.
type piece struct {
	part
	bundle, start int // start is its place in joined
}

// Pack fills f, reusing its memory.
func (p *Packer) Pack(f *Frame, plan *video.Plan) error {
	f.Bundles = append(f.Bundles[:0], plan.Bundles...)
	f.Blocks, f.Needs, f.Packets = f.Blocks[:0], f.Needs[:0], f.Packets[:0]
	if plan.Spread > 0 {
		return p.spread(f, plan)
	}
	p.cut(plan)
	rest := p.pieces
	for _, code := range plan.Codes {
		end := 0
		for end < len(rest) && rest[end].bundle < code.End {
			end++
		}
		if err := p.addCode(f, rest[:end], code); err != nil {
			return err
		}
		rest = rest[end:]
	}
	return p.addCode(f, rest, video.Code{})
}

// addCode adds source packets and their parity, in as few blocks as will hold them.
func (p *Packer) addCode(f *Frame, all []piece, code video.Code) error {
	if len(all) == 0 {
		return nil
	}
	// Each block needs a source packet.
	blocks, parity := 1, min(code.Parity, len(all)*(video.MostBlockPackets-1))
	for parity > 0 && divideUp(len(all), blocks)+divideUp(parity, blocks) > video.MostBlockPackets {
		blocks++
	}
	share := func(total, block int) int { return total * block / blocks }
	for b := range blocks {
		pieces := all[share(len(all), b):share(len(all), b+1)]
		if err := p.addBlock(f, pieces, share(parity, b+1)-share(parity, b), code.Way); err != nil {
			return err
		}
	}
	return nil
}

// cut joins each bundle's GOBs, and cuts them into pieces that fit a packet.
func (p *Packer) cut(plan *video.Plan) {
	p.joined, p.pieces = p.joined[:0], p.pieces[:0]
	for i, bundle := range plan.Bundles {
		start := len(p.joined)
		for _, gob := range plan.Units[bundle.First:bundle.End] {
			p.joined = append(p.joined, gob...)
		}
		total := len(p.joined) - start
		for offset := 0; offset < total; offset += p.Room {
			p.pieces = append(p.pieces, piece{
				part:   part{first: bundle.First, end: bundle.End, offset: offset, length: min(p.Room, total-offset), total: total},
				bundle: i, start: start + offset,
			})
		}
	}
}

func (f *Frame) addPacket(l label, way video.Way) *Packet {
	var packet *Packet
	f.Packets, packet = grown(f.Packets)
	*packet = Packet{Payload: l.append(packet.Payload[:0]), Way: way, Bundle: None}
	return packet
}

// addBlock adds source packets and their parity. The code sees the sources
// padded to one length, but the padding is never sent (Zhai 2004, scheme 1).
func (p *Packer) addBlock(f *Frame, pieces []piece, parity int, parityWay video.Way) error {
	l := label{block: len(f.Blocks), packets: len(pieces) + parity, detail: len(pieces)}
	block, longest := Block{First: len(f.Packets), End: len(f.Packets) + l.packets}, 0
	f.Blocks = append(f.Blocks, block)
	for _, piece := range pieces {
		f.Needs = append(f.Needs, Need{Bundle: piece.bundle, Block: l.block, Packet: len(f.Packets), Tolerated: parity})
		packet := f.addPacket(l, f.Bundles[piece.bundle].Way)
		packet.Payload = append(piece.append(packet.Payload), p.joined[piece.start:][:piece.length]...)
		packet.Size, packet.Bundle = sim.Size(piece.length), piece.bundle
		longest = max(longest, piece.length)
		l.index++
	}
	if parity == 0 {
		return nil
	}
	for ; l.index < l.packets; l.index++ {
		packet := f.addPacket(l, parityWay)
		packet.Size, packet.Parity = sim.Size(longest), true
	}
	p.shards = p.shards[:0]
	for i := block.First; i < block.End; i++ {
		packet := &f.Packets[i]
		whole := padded(packet.Payload, labelBytes+partBytes+longest)
		packet.Payload, p.shards = whole[:labelBytes+partBytes+int(packet.Size)], append(p.shards, whole[labelBytes:])
	}
	return p.encode(len(pieces))
}

func (p *Packer) encode(data int) error {
	if data == len(p.shards) {
		return nil
	}
	code, err := p.codes.get(data, len(p.shards)-data)
	if err != nil {
		return err
	}
	return code.Encode(p.shards)
}

// spread writes each bundle and its parity as a band across the columns (scheme
// 2). A column is a packet; those too long for one are cut across, into blocks.
func (p *Packer) spread(f *Frame, plan *video.Plan) error {
	columns, height, mostNeeded := plan.Spread, 0, 0
	p.table = appendFields(p.table[:0], len(plan.Bundles))
	for _, bundle := range plan.Bundles {
		b := band{first: bundle.First, end: bundle.End, needed: bundle.Needed}
		for _, gob := range plan.Units[bundle.First:bundle.End] {
			b.length += len(gob)
		}
		p.table, height, mostNeeded = appendFields(p.table, b.first, b.end, b.length, b.needed), height+b.rows(), max(mostNeeded, b.needed)
	}
	p.grid = padded(p.grid[:0], columns*height)
	top := 0
	for i := range plan.Bundles {
		b := readBand(p.table, i)
		p.joined = p.joined[:0]
		for _, gob := range plan.Units[b.first:b.end] {
			p.joined = append(p.joined, gob...)
		}
		p.shards = p.shards[:0]
		for column := range columns {
			p.shards = append(p.shards, p.grid[column*height+top:][:b.rows()])
			copy(p.shards[column], p.joined[min(b.length, column*b.rows()):])
		}
		if err := p.encode(b.needed); err != nil {
			return err
		}
		for block := top / p.Room; block*p.Room < top+b.rows(); block++ {
			f.Needs = append(f.Needs, Need{Bundle: i, Block: block, Packet: None, Tolerated: columns - b.needed})
		}
		top += b.rows()
	}
	for top := 0; top < height; top += p.Room {
		p.addColumns(f, plan, top, height, mostNeeded)
	}
	return nil
}

func (p *Packer) addColumns(f *Frame, plan *video.Plan, top, height, mostNeeded int) {
	l := label{spread: 1, block: len(f.Blocks), packets: plan.Spread, detail: top}
	f.Blocks = append(f.Blocks, Block{First: len(f.Packets), End: len(f.Packets) + l.packets})
	for ; l.index < l.packets; l.index++ {
		packet, rows := f.addPacket(l, plan.Codes[0].Way), p.grid[l.index*height+top:][:min(p.Room, height-top)]
		packet.Payload = append(append(packet.Payload, p.table...), rows...)
		packet.Size, packet.Parity = sim.Size(len(rows)), l.index >= mostNeeded
	}
}
