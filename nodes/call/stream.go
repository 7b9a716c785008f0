package call

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream"
)

// Stream is the settings of a flow that sends stored video rather than code it live.
type Stream struct {
	*stream.Stream
	// Loop repeats it until the flow stops. Otherwise the flow stops with it.
	Loop bool
	// DropFrames or Filter fits each encoding to the flow's rate.
	DropFrames bool
	Filter     stream.FilterKind
	Layers     TemporalLayers
	// Stall, unless nil, makes the player wait for a frame that is incomplete when it is due.
	Stall *Stall
}

// Stall is the settings of a player that waits.
type Stall struct {
	// Limit is the longest that it waits for one frame, and Rebuffer the shortest.
	Limit, Rebuffer sim.Time
}

// endsAt reports whether the first so many frames in decoding order are also the first in display order.
func (s *Stream) endsAt(frames int) bool {
	const farthestReordering = 64
	for encoding := range s.Encodings() {
		for n := max(0, frames-farthestReordering); n < frames; n++ {
			if s.Frame(encoding, n).Display >= frames {
				return false
			}
		}
	}
	return true
}

func (c *Config) stalls() bool { return c.Stream != nil && c.Stream.Stall != nil }

// schedules reports whether packets wait for RaDiO to pick them.
func (c *Config) schedules() bool { return c.Stream != nil && c.Retransmit == RetransmitOptimal }
