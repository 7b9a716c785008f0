package call

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream"
)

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

// Span returns for how long the flow sends, if it may for the given span.
func (c Config) Span(allowed sim.Time) sim.Time {
	if c.Stream == nil {
		return allowed
	}
	return min(allowed, c.Stream.Start(c.Frames(allowed)))
}

// stored returns nil for live video.
func (c *Config) stored() *stream.Stream {
	if c.Stream == nil {
		return nil
	}
	return c.Stream.Stream
}

// A Clip gives the frames to send. Parallel runs may share it.
type Clip interface {
	Size() picture.Size
	FrameRate() picture.FrameRate
	Read(n int, into *picture.Picture) error
}
