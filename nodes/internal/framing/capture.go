package framing

import "encoding/binary"

// A Format is what a packet holds.
type Format int

// The formats.
const (
	SourceFormat Format = iota
	ParityFormat
	SpreadFormat
)

// AppendRTPPayload appends a packet of a frame with the given number of GOBs as
// RTP would carry it, and reports whether it ends the frame's video. Those of a stored
// stream are RTP payloads already.
func AppendRTPPayload(dst, payload []byte, gobs int, stored bool) (_ []byte, format Format, endsFrame bool) {
	l, shard := readLabel(payload)
	switch {
	case l.spread == 1:
		dst, endsFrame = appendColumn(dst, l, shard)
		return dst, SpreadFormat, endsFrame
	case l.index >= l.detail:
		// The code works byte by byte, so the parity of the parts can be left out with them.
		return append(appendPlace(dst, l, l.detail), shard[partBytes:]...), ParityFormat, false
	}
	p, data := readPart(shard)
	if endsFrame = p.end == gobs && p.offset+p.length == p.total; stored {
		return append(dst, data...), SourceFormat, endsFrame
	}
	return appendH263(dst, data), SourceFormat, endsFrame
}

// appendH263 writes the payload of RFC 4629. Its P bit stands for the two zero
// bytes of a start code (5.1); a packet that begins with none is a follow-on packet (6.2).
func appendH263(dst, data []byte) []byte {
	const pBit = 0x04
	if len(data) > 2 && data[0] == 0 && data[1] == 0 && data[2] >= 0x80 {
		return append(append(dst, pBit, 0), data[2:]...)
	}
	return append(append(dst, 0, 0), data...)
}

// appendPlace writes where a packet lies in its code, and a count from 1 to 256.
func appendPlace(dst []byte, l label, count int) []byte {
	return append(binary.BigEndian.AppendUint16(dst, uint16(l.block)), byte(l.index), byte(count-1))
}

// appendColumn writes a packet of a spread frame. Only the frame's first has
// the table of GOBs, which keeps the others near their simulated size.
func appendColumn(dst []byte, l label, shard []byte) (_ []byte, endsFrame bool) {
	dst = appendPlace(dst, l, l.packets)
	height := 0
	count, tableBytes := bands(shard)
	for i := range count {
		b := readBand(shard, i)
		if height += b.rows(); l.block != 0 || l.index != 0 {
			continue
		}
		// A bundle's later GOBs have entries of no length.
		dst = binary.BigEndian.AppendUint32(dst, uint32(b.length<<8|(b.needed-1)))
		dst = padded(dst, len(dst)+4*(b.end-b.first-1))
	}
	rows := shard[tableBytes:]
	return append(dst, rows...), l.index == l.packets-1 && l.detail+len(rows) == height
}
