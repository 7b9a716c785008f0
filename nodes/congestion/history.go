package congestion

import "github.com/vidsim/vidsim/sim"

// intervalWeights weigh the loss intervals, the newest first (RFC 5348, 5.4).
var intervalWeights = [...]float64{1, 1, 1, 1, 0.8, 0.6, 0.4, 0.2}

// A lossHistory counts the packets from one loss event to the next. The losses
// of one round trip are one event (RFC 5348, 5.2).
type lossHistory struct {
	// intervals[0] is still open, and the next closed of them have ended.
	intervals [len(intervalWeights) + 1]float64
	closed    int
	eventSent sim.Time
}

// add takes in a packet, and reports whether it begins a loss event.
func (h *lossHistory) add(p Packet, roundTrip sim.Time) bool {
	begins := p.Lost() && (h.closed == 0 || p.Sent > h.eventSent+roundTrip)
	if begins {
		copy(h.intervals[1:], h.intervals[:])
		h.intervals[1] = max(h.intervals[1], 1)
		h.intervals[0], h.closed, h.eventSent = 0, min(h.closed+1, len(intervalWeights)), p.Sent
	}
	h.intervals[0]++
	return begins
}

// meanClosed returns the mean of the intervals that have ended. There must be one.
func (h *lossHistory) meanClosed() float64 { return weightedMean(h.intervals[1 : 1+h.closed]) }

// eventRate returns the loss events for each packet. The open interval counts only if it lowers that.
func (h *lossHistory) eventRate() float64 {
	return 1 / max(h.meanClosed(), weightedMean(h.intervals[:h.closed]))
}

func weightedMean(intervals []float64) float64 {
	var sum, weights float64
	for i, interval := range intervals {
		sum += intervalWeights[i] * interval
		weights += intervalWeights[i]
	}
	return sum / weights
}

// recent holds the packets that reached the receiver, or failed to, in the last span of time.
type recent struct {
	packets sim.FIFO[timedPacket]
	// The span runs from just after start until end.
	start, end sim.Time
	arrived    sim.Size
	lost       int
}

// A timedPacket counts from its arrival or, if it is lost, from that of the packet before.
type timedPacket struct {
	Packet
	at sim.Time
}

func (r *recent) add(p Packet, span sim.Time) {
	if !p.Lost() {
		r.end = max(r.end, p.Arrived)
	}
	if r.packets.Len() == 0 {
		r.start = max(r.end, p.Sent) - span
	}
	r.packets.Push(timedPacket{p, r.end})
	r.count(p, 1)
	for r.packets.Len() > 1 && r.packets.At(0).at <= r.end-span {
		old := r.packets.Pop()
		r.start = max(r.start, old.at)
		r.count(old.Packet, -1)
	}
}

func (r *recent) count(p Packet, sign int) {
	if p.Lost() {
		r.lost += sign
	} else {
		r.arrived += sim.Size(sign) * p.Size
	}
}

// rate returns the receiving rate.
func (r *recent) rate() sim.Rate { return r.arrived.Over(max(r.end-r.start, sim.Nanosecond)) }

func (r *recent) lossRatio() float64 { return float64(r.lost) / float64(r.packets.Len()) }

// A leastDelay is the least of this period and the one before, so that it follows a path that grows longer.
type leastDelay struct {
	current, previous, until sim.Time
}

func (l *leastDelay) add(delay, now sim.Time) {
	const period = 300 * sim.Second
	if l.until == 0 {
		l.current = delay
	}
	if now >= l.until {
		*l = leastDelay{current: delay, previous: l.current, until: now + period}
	}
	l.current = min(l.current, delay)
}

func (l *leastDelay) get() sim.Time { return min(l.current, l.previous) }
