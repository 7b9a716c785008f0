package links

import "github.com/vidsim/vidsim/sim"

// A Bearer makes a link send blocks at fixed intervals, as the radio link
// control (RLC) of 3G does (3GPP TS 25.322). It cannot follow a Trace, and its
// link's Radio must offer no choices and make no retries of its own.
// From one phase of a schedule to the next, only Blocks and Loss may differ.
type Bearer struct {
	// Each Interval has room for so many Blocks, which arrive together at its end.
	Interval sim.Time
	Blocks   int
	// Block is their size, Header included. Each packet adds an Indicator of its length.
	// With OnePacket, Blocks, Block and Indicator are zero.
	Block, Header, Indicator sim.Size
	Packing                  Packing
	// Compressed, unless zero, replaces a packet's Compressible bytes if they are more.
	Compressed sim.Size
	// Loss, unless nil, destroys blocks. It takes a step at each block that an
	// interval has room for, used or not, or with OnePacket at each that is sent.
	Loss LossModel
	// Retries limits the repeats of a block, for packets with no limit of their own.
	// Each comes a RoundTrip, which is a whole number of intervals, after the last attempt.
	Retries   uint8
	RoundTrip sim.Time
	// Reorders lets a packet overtake one that waits for a repeat.
	Reorders bool
	// Bound, unless zero, is the longest time from reaching the link to leaving the bearer.
	Bound sim.Time
}

// A Packing is a way to put packets into blocks.
type Packing uint8

// The packings.
const (
	// Concatenated starts a packet where the last one ended, if it is waiting by then.
	Concatenated Packing = iota
	// Padded starts each packet in a new block.
	Padded
	// OnePacket gives each packet one block, of its own length.
	OnePacket
)

// BlockCounts are of the intervals that began once a link was being measured.
type BlockCounts struct {
	// Sent counts all attempts, of which Repeated were not a block's first, and Lost failed.
	Sent, Repeated, Lost int64
	// First attempts hold Data, which is packets after compression, the
	// Overhead of block headers and length indicators, and Padding.
	Data, Overhead, Padding sim.Size
}

// carried returns the bytes that a packet takes up in blocks.
func (b *Bearer) carried(size, compressible sim.Size) sim.Size {
	if b.Compressed > 0 {
		size -= max(0, min(compressible, size)-b.Compressed)
	}
	return size + b.Indicator
}

// mostAttempts returns the limit that a packet has chosen, or else the bearer's.
func (b *Bearer) mostAttempts(chosen uint8) int {
	if chosen > 0 {
		return int(chosen)
	}
	return int(b.Retries) + 1
}

// nextInterval returns the first start of an interval from a time on.
func (b *Bearer) nextInterval(at sim.Time) sim.Time {
	return min(sim.Never, (at+b.Interval-1)/b.Interval*b.Interval)
}
