package call

import (
	"encoding/binary"

	"github.com/vidsim/vidsim/sim"
)

// A header starts the payload of each packet from the sender. It stands for
// what RTP and its payload header would say, and Config.Header is its size on
// the wire.
type header struct {
	// heard is when the newest report that the sender has heard was written.
	heard      sim.Time
	frame, gob int
	// The packet holds the GOB's bytes from offset, of length in all. A probe has none.
	offset, length int
}

const headerBytes = 24

func (h header) append(payload []byte) []byte {
	payload = binary.LittleEndian.AppendUint64(payload, uint64(h.heard))
	for _, field := range [...]int{h.frame, h.gob, h.offset, h.length} {
		payload = binary.LittleEndian.AppendUint32(payload, uint32(field))
	}
	return payload
}

func readHeader(payload []byte) (h header, data []byte) {
	field := func(i int) int { return int(binary.LittleEndian.Uint32(payload[8+4*i:])) }
	return header{
		heard: sim.Time(binary.LittleEndian.Uint64(payload)),
		frame: field(0), gob: field(1), offset: field(2), length: field(3),
	}, payload[headerBytes:]
}
