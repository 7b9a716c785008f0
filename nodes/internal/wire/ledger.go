package wire

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// A Ledger counts the measured packets of one socket.
type Ledger struct {
	Sent     int64
	Fates    [links.LostChannel + 1]int64
	Cost     sim.Cost
	SentSize sim.Size
	// Energy is what radios spent on the packets that have ended.
	Energy sim.Energy

	arrivedSize sim.Size
	delays      results.Delays
}

func (l *Ledger) send(p *links.Packet, price sim.Price) {
	l.Sent++
	l.SentSize += p.Size
	l.Cost += price.Of(p.Size)
}

func (l *Ledger) end(p *links.Packet, fate links.Fate, now sim.Time) {
	l.Fates[fate]++
	l.Energy += p.Energy
	if fate == links.OnTime || fate == links.Late {
		l.arrivedSize += p.Size
		l.delays.Add(now - p.Sent)
	}
}

func (l *Ledger) include(other *Ledger) {
	l.Sent, l.Cost, l.Energy = l.Sent+other.Sent, l.Cost+other.Cost, l.Energy+other.Energy
	l.SentSize, l.arrivedSize = l.SentSize+other.SentSize, l.arrivedSize+other.arrivedSize
	for fate, count := range other.Fates {
		l.Fates[fate] += count
	}
	l.delays.Include(&other.delays)
}

// Metrics returns those that every flow has, and then any of its layers.
func (f *Flow) Metrics() []results.Metric {
	return append(f.packetMetrics(), f.Forward.member.metrics()...)
}

func (f *Flow) packetMetrics() []results.Metric {
	l := f.Forward.Ledger
	if f.Parts != nil {
		l = new(Ledger)
		for _, part := range f.Parts {
			l.include(part.Forward.Ledger)
		}
	}
	metrics := []results.Metric{{Name: "sent", Value: float64(l.Sent)}}
	inFlight := l.Sent
	for fate, count := range l.Fates {
		metrics = append(metrics, results.Metric{Name: links.Fate(fate).String(), Value: float64(count)})
		inFlight -= count
	}
	return append(metrics, []results.Metric{
		{Name: "in_flight", Value: float64(inFlight)},
		{Name: "delay_mean_ms", Value: l.delays.MeanMs()},
		{Name: "delay_p50_ms", Value: l.delays.QuantileMs(0.5)},
		{Name: "delay_p95_ms", Value: l.delays.QuantileMs(0.95)},
		{Name: "delay_p99_ms", Value: l.delays.QuantileMs(0.99)},
		{Name: "sent_kbps", Value: f.Kbps(l.SentSize)},
		{Name: "throughput_kbps", Value: f.Kbps(l.arrivedSize)},
		{Name: "cost", Value: float64(l.Cost)},
		{Name: "energy", Value: float64(l.Energy)},
	}...)
}
