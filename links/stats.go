package links

import "github.com/vidsim/vidsim/sim"

// Counts are of the packets that reached a link while it was being measured.
type Counts struct {
	Offered int64
	// Drops is indexed by Reason, and Colours by Colour.
	Drops   [reasonCount]int64
	Colours [Red + 1]int64
	// Remarked packets had their DSCP changed, and Shaped ones waited in a shaper.
	Remarked, Shaped int64
	// A radio makes Attempts, of which Retries are not a packet's first, and
	// passes on Damaged packets, whose exposed bytes have errors.
	Attempts, Retries, Damaged int64
	Energy                     sim.Energy
}

// Ended returns how many packets the link gave a fate.
func (c *Counts) Ended(fate Fate) (count int64) {
	for why, drops := range c.Drops {
		if Reason(why).Fate() == fate {
			count += drops
		}
	}
	return count
}

// Stats describe a link, or one class on it, while it was being measured.
type Stats struct {
	Counts
	// Capacity is the mean rate at which the link could transmit, and
	// Utilisation the share of it that was used.
	Capacity    sim.Rate
	Utilisation float64
	// MeanWaitMs runs from arrival to the start of transmission. It is NaN if
	// nothing was transmitted.
	MeanWaitMs float64
	// MeanWaiting is the number of packets waiting, averaged over time, and
	// MostWaiting the largest that lasted for any time.
	MeanWaiting float64
	MostWaiting int
}

// Stats returns what the link has measured.
func (l *Link) Stats() Stats { return l.statsOf(&l.books.all) }

// Blocks returns what the link's bearer has counted. It must have one.
func (l *Link) Blocks() BlockCounts { return l.bearer.counts }

// MeasureClasses makes the link measure each class too. Call it before any packet arrives.
func (l *Link) MeasureClasses() { l.books.classes = new([CodePoints]*account) }

// ClassStats needs MeasureClasses. A packet counts in the class in which it left the conditioner.
func (l *Link) ClassStats(class DSCP) Stats { return l.statsOf(l.books.class(class)) }

func (l *Link) statsOf(a *account) Stats {
	w := l.books.window
	capacity := l.capacity(w.from, w.to)
	return Stats{
		Counts:   a.Counts,
		Capacity: sim.Rate(capacity / (w.to - w.from).Seconds()),
		// Times are rounded to the nanosecond, which can take a full link just over 1.
		Utilisation: min(1, a.bits/capacity),
		MeanWaitMs:  a.waitedMs / float64(a.started),
		MeanWaiting: a.packetTime / float64(w.to-w.from),
		MostWaiting: a.mostWaiting,
	}
}

func (l *Link) noteTransmission(p *Packet, bits float64, start, end sim.Time) {
	b := &l.books
	bits *= l.measuredShare(start, end)
	wait := start - p.Enqueued
	b.all.transmit(bits, wait, b.measures(p))
	if b.classes != nil {
		b.class(p.DSCP).transmit(bits, wait, b.measures(p))
	}
	if l.Waited != nil && b.measures(p) {
		l.Waited(p.DSCP, wait)
	}
}

// measuredShare returns how much of a transmission lies in the measured time.
func (l *Link) measuredShare(start, end sim.Time) float64 {
	switch w := l.books.window; {
	case start >= w.to || end < w.from:
		return 0
	case start >= w.from && end <= w.to:
		return 1
	default:
		return l.capacity(max(start, w.from), min(end, w.to)) / l.capacity(start, end)
	}
}
