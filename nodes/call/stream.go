package call

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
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

// Size returns that of the flow's pictures, which is zero for a trace.
func (c Config) Size() picture.Size {
	if c.Stream != nil {
		return c.Stream.Size()
	}
	return c.Clip.Size()
}

// FrameRate returns that of the flow's video.
func (c Config) FrameRate() picture.FrameRate {
	if c.Stream != nil {
		return c.Stream.FrameRate()
	}
	return c.Clip.FrameRate()
}

// Viewable reports whether the flow has pictures to show and score.
func (c Config) Viewable() bool { return c.Stream == nil || c.Stream.Viewable() }

// Frames returns how many frames the flow sends if it is active for a span.
func (c Config) Frames(span sim.Time) int {
	s := c.Stream
	if s == nil {
		return c.Clip.FrameRate().Count(span)
	}
	frames := s.Count(span)
	if !s.Loop {
		frames = min(frames, s.Len())
	}
	for frames > 0 && !s.endsAt(frames) {
		frames--
	}
	return frames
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

// Span returns for how long the flow sends, if it may for the given span.
func (c Config) Span(allowed sim.Time) sim.Time {
	if c.Stream == nil {
		return allowed
	}
	return min(allowed, c.Stream.Start(c.Frames(allowed)))
}

func (c *Config) stalls() bool { return c.Stream != nil && c.Stream.Stall != nil }

// schedules reports whether packets wait for RaDiO to pick them.
func (c *Config) schedules() bool { return c.Stream != nil && c.Retransmit == RetransmitOptimal }

// stored returns nil for live video.
func (c *Config) stored() *stream.Stream {
	if c.Stream == nil {
		return nil
	}
	return c.Stream.Stream
}
