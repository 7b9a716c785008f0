package call

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/internal/shape"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// streamBacklogShare is the part of the deadline that a shaped stream may spend in the sender's buffer, unless set.
const streamBacklogShare = 0.5

func (v *server) backlog() sim.Time {
	if v.Backlog != nil {
		return *v.Backlog
	}
	return v.Deadline.Scale(streamBacklogShare)
}

// bestEncoding returns the largest that leaves in time up to the next chance to switch, or else the smallest.
func (v *server) bestEncoding(n int, r *video.Request) int {
	end, most := n+1, v.planEnd(n)
	for end < most && !v.Stream.Switchable(end) {
		end++
	}
	for encoding := v.Stream.Encodings() - 1; encoding > 0; encoding-- {
		// The key frame after these must fit too, if only in the smallest encoding.
		ahead := v.shapesOf(encoding, n, end, r)
		if end < v.frames {
			ahead = append(ahead, v.shapeOf(v.Stream.Frame(0, end), n, end, r))
		}
		if shape.Fits(ahead, r.Free) {
			return encoding
		}
	}
	return 0
}

// shapesOf describes the frames from n up to end. The result holds until the next call.
func (v *server) shapesOf(encoding, n, end int, r *video.Request) []shape.Frame {
	v.shapes = v.shapes[:0]
	depth := v.sinceIFrame
	for m := n; m < end; m++ {
		frame := v.Stream.Frame(encoding, m)
		if frame.Type == stream.I {
			depth = 0
		}
		f := v.shapeOf(frame, n, m, r)
		// B frames go in the order they come, which spreads the gaps evenly.
		if f.Rank = (shape.Rank{Type: int(frame.Type), Depth: depth}); frame.Type == stream.B {
			f.Rank.Depth = 0
		}
		// With no I frame to start again from, concealment is better than an endless freeze.
		if v.recovers {
			f.Parents = frame.Parents
			f.Orphan = slices.ContainsFunc(frame.Parents, func(back int) bool { return m-back >= 0 && m-back < n && v.dropped[m-back] })
		}
		v.shapes, depth = append(v.shapes, f), depth+1
	}
	return v.shapes
}

// shapeOf gives the times of frame m, as seen from frame n, with the first of its protections.
func (v *server) shapeOf(frame stream.Frame, n, m int, r *video.Request) shape.Frame {
	guard, packets := v.guards[frame.Type][0], v.likelyPackets(frame.Size)
	size := frame.Size + v.Header*sim.Size(packets)
	if code := guard.Parity; code.SpansFrames() {
		size += sim.Size(packets*(code.N-code.K)) * v.MTU / sim.Size(code.K)
	} else {
		size += sim.Size(guard.Parity.For(packets)) * (v.Header + min(frame.Size, v.room()))
	}
	f := shape.Frame{Ready: r.Slots[0].Ready + v.Capture(m) - v.Capture(n), Time: r.Classes[guard.Class].Rate.TimeFor(size)}
	// An I frame that is too large for the backlog is still worth more than all that follow it.
	if f.Latest = f.Ready + v.backlog(); frame.Type == stream.I {
		f.Latest = max(f.Latest, f.Ready+min(f.Time+v.Period, v.Deadline))
	}
	return f
}

// filter asks a frame of the given size to give up the same share as those ahead must.
func (v *server) filter(n int, size sim.Size, r *video.Request) stream.Filter {
	if v.Stream.Filter == stream.NoFilter {
		return stream.Filter{}
	}
	end := v.planEnd(n)
	last := r.Slots[0].Ready + v.Capture(end) - v.Capture(n)
	share, headers := shape.Share(v.shapesOf(v.encoding, n, end, r), r.Free, last, v.backlog()/2), v.Header*sim.Size(v.likelyPackets(size))
	return stream.Filter{Kind: v.Stream.Filter, Target: max(1, sim.Size(share*float64(size+headers))-headers)}
}

// hasLaterIFrame reports whether a stream has one beyond its first.
func hasLaterIFrame(s *Stream) bool {
	for n := 1; n < s.Len(); n++ {
		if s.Frame(0, n).Type == stream.I {
			return true
		}
	}
	return false
}
