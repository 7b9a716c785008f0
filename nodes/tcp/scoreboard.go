package tcp

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/transport"
	"github.com/vidsim/vidsim/sim"
)

// duplicateThreshold is how many later segments must arrive for one to count as lost.
const duplicateThreshold = 3

// A scoreboard is what the sender knows of the bytes that it has sent (RFC 6675).
// Without SACK it learns of no islands, so only a timeout marks bytes as lost.
type scoreboard struct {
	arrived transport.Ranges
	// sent is the end of all that was ever sent.
	sent sim.Size
	// What has not arrived below lostBelow is lost, and below resentBelow has been sent again.
	lostBelow, resentBelow sim.Size
	// resent counts the bytes sent again that have not arrived.
	resent sim.Size
}

func (b *scoreboard) clear() {
	b.arrived.Clear()
	*b = scoreboard{arrived: b.arrived}
}

// acked is the end of what has arrived in order.
func (b *scoreboard) acked() sim.Size { return b.arrived.Edge() }

func (b *scoreboard) outstanding() sim.Size { return b.sent - b.acked() }

// update takes in an acknowledgment.
func (b *scoreboard) update(ack *header, segment sim.Size) {
	b.add(ack.bytes)
	for _, block := range ack.blocks[:ack.count] {
		b.add(block)
	}
	var above sim.Size
	islands := b.arrived.Islands()
	for i, island := range slices.Backward(islands) {
		if above += island.Len(); above > (duplicateThreshold-1)*segment || len(islands)-i == duplicateThreshold {
			b.lostBelow = max(b.lostBelow, island.Start)
			break
		}
	}
}

func (b *scoreboard) add(bytes transport.Range) {
	b.resent -= b.arrived.Add(transport.Range{Start: bytes.Start, End: min(bytes.End, b.resentBelow)})
	b.arrived.Add(bytes)
}

// inNetwork estimates the bytes on their way: the RFC's pipe.
func (b *scoreboard) inNetwork() sim.Size {
	from := max(b.lostBelow, b.acked())
	bytes := b.sent - from + b.resent
	for _, island := range slices.Backward(b.arrived.Islands()) {
		if island.End <= from {
			break
		}
		bytes -= island.End - max(island.Start, from)
	}
	return bytes
}

// nextLost returns the first lost bytes that have not been sent again, if there are any.
func (b *scoreboard) nextLost() transport.Range {
	return b.arrived.Gap(transport.Range{Start: b.resentBelow, End: b.lostBelow})
}

// resending notes that the start of nextLost is being sent.
func (b *scoreboard) resending(bytes transport.Range) {
	b.resentBelow = bytes.End
	b.resent += bytes.Len()
}

// giveUp marks all that has not arrived as lost.
func (b *scoreboard) giveUp() { b.lostBelow, b.resentBelow, b.resent = b.sent, 0, 0 }
