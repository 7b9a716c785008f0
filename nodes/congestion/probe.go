package congestion

import "github.com/vidsim/vidsim/sim"

// Probing raises the rate while few packets are lost, and cuts it when more are.
type Probing struct {
	// Interval is the stretch of sending that each decision looks at.
	Interval sim.Time
	// Threshold is the largest share of lost packets at which the rate still rises.
	Threshold float64
	// Decrease multiplies the rate when more are lost.
	Decrease float64
}

// AIMD is additive increase and multiplicative decrease. Flows that meet the
// same losses converge to equal rates.
type AIMD struct {
	Probing
	Increase sim.Rate
}

// NewController returns a controller at the starting rate.
func (m AIMD) NewController(limits Limits) Controller {
	return newController(limits, &prober{Probing: m.Probing, factor: 1, step: m.Increase})
}

// MIMD is multiplicative increase and multiplicative decrease. Flows that meet
// the same losses keep the ratio of their rates.
type MIMD struct {
	Probing
	Increase float64
}

// NewController returns a controller at the starting rate.
func (m MIMD) NewController(limits Limits) Controller {
	return newController(limits, &prober{Probing: m.Probing, factor: sim.Rate(m.Increase)})
}

type prober struct {
	Probing
	factor, step sim.Rate

	// The interval being judged holds the packets sent from this time on.
	from       sim.Time
	sent, lost int
}

func (p *prober) adjust(rate sim.Rate, f *Feedback) sim.Rate {
	for _, packet := range f.Packets {
		if p.sent > 0 && packet.Sent >= p.from+p.Interval {
			rate = p.decide(rate, f.Now)
		}
		if packet.Sent < p.from {
			continue
		}
		if p.sent == 0 && packet.Sent >= p.from+p.Interval {
			p.from = packet.Sent
		}
		p.sent++
		if packet.Lost() {
			p.lost++
		}
	}
	return rate
}

func (p *prober) decide(rate sim.Rate, now sim.Time) sim.Rate {
	congested := float64(p.lost) > p.Threshold*float64(p.sent)
	p.sent, p.lost = 0, 0
	if congested {
		// What is still on its way was sent at the old rate, and says nothing of the new one.
		p.from = now
		return rate * sim.Rate(p.Decrease)
	}
	p.from += p.Interval
	return rate*p.factor + p.step
}
