package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// A waiter is the part of a receiver that holds up the player for an incomplete frame.
type waiter struct {
	*Stall
	// lag is how long the player has stalled so far, not counting a stall under way.
	lag sim.Time
	// newest is the latest frame of which anything has come, and expected the sequence number after the highest.
	newest   int
	expected uint64
	reorders bool
}

// notice takes in a packet, and gives it the due time that the stalls so far have made.
func (r *receiver) notice(p *links.Packet, h header) {
	w, now := r.waiter, r.flow.Engine.Now()
	w.reorders = w.reorders || p.Sequence < w.expected
	w.newest, w.expected = max(w.newest, h.frame), max(w.expected, p.Sequence+1)
	if p.Due = r.dueAfterStalls(p.Due, h.frame); p.Due < now {
		return
	}
	if due := r.display(r.buffer.first) + w.lag; r.timer.IsSet() && now > due && !r.awaited() {
		r.timer.Set(max(now, due+w.Rebuffer) + sim.Nanosecond)
	}
}

// dueAfterStalls is for a packet that arrives now. It is late only if its frame has been shown.
func (r *receiver) dueAfterStalls(due sim.Time, frame int) sim.Time {
	w, now := r.waiter, r.flow.Engine.Now()
	if frame != noFrame && frame < r.buffer.first {
		return min(due+w.lag, now-sim.Nanosecond)
	}
	return max(due+w.lag+w.Limit, now)
}

// awaited reports whether the next frame is incomplete, and more of it may come.
func (r *receiver) awaited() bool {
	next, w := r.buffer.of(r.buffer.first), r.waiter
	if r.audit.leftOut(r.buffer.first) || next.gobs > 0 && next.Sources() == next.gobs {
		return false
	}
	if r.audit.awaitsParity(r.buffer.first) {
		return true
	}
	if r.carriage != nil {
		return r.carriage.mayBring(r.buffer.first)
	}
	return r.Retransmit != RetransmitNone || w.reorders || w.newest <= r.buffer.first
}

// leftOut reports whether the sender has passed over a frame. A player is taken
// to know that, since no later packet may come to tell it in time, or at all.
func (a *auditor) leftOut(frame int) bool {
	return frame < a.first+a.open.Len() && len(a.frame(frame).Needs) == 0
}

// awaitsParity reports whether any of a frame is in a block that spans frames and
// whose parity is still to come. A player is taken to know that too.
func (a *auditor) awaitsParity(frame int) bool {
	for _, b := range a.blocks {
		if slices.Contains(b.frames, frame) {
			return true
		}
	}
	return false
}

// waits reports whether the player stalls rather than show the next frame now.
// If it goes on, it also returns how long it has stalled for that frame.
func (r *receiver) waits() (stalled sim.Time, waits bool) {
	w := r.waiter
	if w == nil {
		return 0, false
	}
	due := r.display(r.buffer.first) + w.lag + sim.Nanosecond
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
