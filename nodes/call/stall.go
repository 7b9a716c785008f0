package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/rtp"
	"github.com/vidsim/vidsim/sim"
)

// A waiter is the part of a receiver that holds up the player for an incomplete frame.
type waiter struct {
	*Stall
	// lag is how long the player has stalled so far, not counting a stall under way.
	lag sim.Time
	// unfinished is the latest that any packet has said, and expected the sequence number after the highest.
	unfinished rtp.Unfinished
	expected   uint64
	reorders   bool
}

// notice takes in a packet, and gives it the due time that the stalls so far have made.
func (r *receiver) notice(p *links.Packet, h rtp.Header) {
	w, now := r.waiter, r.flow.Engine.Now()
	w.reorders = w.reorders || p.Sequence < w.expected
	w.expected = max(w.expected, p.Sequence+1)
	for i, frame := range h.Unfinished {
		w.unfinished[i] = max(w.unfinished[i], frame)
	}
	if p.Due = r.dueAfterStalls(p.Due, h.Frame); p.Due < now {
		return
	}
	if due := r.Display(r.buffer.first) + w.lag; r.timer.IsSet() && now > due && !r.awaited() {
		r.timer.Set(max(now, due+w.Rebuffer) + sim.Nanosecond)
	}
}

// dueAfterStalls is for a packet that arrives now. It is late only if its frame has been shown.
func (r *receiver) dueAfterStalls(due sim.Time, frame int) sim.Time {
	w, now := r.waiter, r.flow.Engine.Now()
	if frame != rtp.NoFrame && frame < r.buffer.first {
		return min(due+w.lag, now-sim.Nanosecond)
	}
	return max(due+w.lag+w.Limit, now)
}

// awaited reports whether the next frame is incomplete, and more of it may come.
func (r *receiver) awaited() bool {
	frame, w := r.buffer.first, r.waiter
	next := r.buffer.of(frame)
	if r.leftOut[frame] || next.gobs > 0 && next.Sources() == next.gobs {
		return false
	}
	heard := w.unfinished
	if r.carriage != nil {
		heard = r.carriage.unfinished()
	} else if r.Retransmit != RetransmitNone || w.reorders {
		return true
	}
	if next.gobs == 0 { // so it could be of any type
		return slices.Min(heard[:]) <= frame
	}
	return heard[r.Stream.Frame(next.encoding, frame).Type] <= frame
}

// waits reports whether the player stalls rather than show the next frame now.
// If it goes on, it also returns how long it has stalled for that frame.
func (r *receiver) waits() (stalled sim.Time, waits bool) {
	w := r.waiter
	if w == nil {
		return 0, false
	}
	due := r.Display(r.buffer.first) + w.lag + sim.Nanosecond
	if stalled = r.flow.Engine.Now() - due; stalled == 0 && r.awaited() {
		r.timer.Set(due + w.Limit)
		return 0, true
	}
	w.lag += stalled
	return stalled, false
}

// lag returns how far stalls have put the player behind.
func (r *receiver) lag() sim.Time {
	if r.waiter == nil {
		return 0
	}
	return r.waiter.lag
}
