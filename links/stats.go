package links

import "github.com/vidsim/vidsim/sim"

// Stats describe the packets that reached a link while it was being measured.
type Stats struct {
	Offered, DroppedQueue, LostChannel int64
	// Utilisation is the share of the time that the transmitter was busy.
	Utilisation float64
	// MeanWaitMs runs from arrival to the start of transmission. It is NaN if
	// nothing was transmitted.
	MeanWaitMs float64
}

type meter struct {
	from, to          sim.Time
	arrivals, started int64
	drops             [reasonCount]int64
	busy              sim.Time
	waitedMs          float64
}

func (m *meter) counts(p *Packet) bool { return p.Enqueued >= m.from }

func (m *meter) offered(p *Packet) {
	if m.counts(p) {
		m.arrivals++
	}
}

func (m *meter) dropped(p *Packet, why Reason) {
	if m.counts(p) {
		m.drops[why]++
	}
}

func (m *meter) transmitting(p *Packet, start, end sim.Time) {
	m.busy += max(0, min(end, m.to)-max(start, m.from))
	if m.counts(p) {
		m.started++
		m.waitedMs += (start - p.Enqueued).Milliseconds()
	}
}

func (m *meter) stats() Stats {
	return Stats{
		Offered:      m.arrivals,
		DroppedQueue: m.drops[QueueFull],
		LostChannel:  m.drops[ChannelLoss],
		Utilisation:  float64(m.busy) / float64(m.to-m.from),
		MeanWaitMs:   m.waitedMs / float64(m.started),
	}
}
