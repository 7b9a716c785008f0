package pcap

import (
	"encoding/binary"
	"hash/crc32"

	"github.com/gopacket/gopacket"
)

// SCTP is what the common header of a packet says, whose payload is its chunks.
type SCTP struct {
	// Tag is the verification tag.
	Tag uint32
}

const sctpHeader = 12

// prepend puts the header before the chunks in the buffer (RFC 9260, 3.1 and appendix A).
func (s *SCTP) prepend(buffer gopacket.SerializeBuffer, from, to uint16) error {
	header, err := buffer.PrependBytes(sctpHeader)
	if err != nil {
		return err
	}
	binary.BigEndian.PutUint16(header, from)
	binary.BigEndian.PutUint16(header[2:], to)
	binary.BigEndian.PutUint32(header[4:], s.Tag)
	clear(header[8:])
	binary.LittleEndian.PutUint32(header[8:], crc32.Checksum(buffer.Bytes(), crc32.MakeTable(crc32.Castagnoli)))
	return nil
}
