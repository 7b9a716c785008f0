package links

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/sim"
)

// A transmission is what the transmitter and any radio did with a packet.
type transmission struct {
	end  sim.Time
	bits float64
	// The failure is that of the last attempt.
	failure
}

func (l *Link) newRadio() Radio {
	return l.config.Radio.NewRadio(func(purpose string) *rand.Rand {
		return l.engine.Stream(l.stream() + "\x00radio\x00" + purpose)
	})
}

// transmit works out a packet's whole time on the link as it starts. It can,
// because the settings and the fades are functions of time alone.
func (l *Link) transmit(p *Packet, now sim.Time) transmission {
	if l.radio != nil {
		return l.transmitByRadio(p, now)
	}
	end := l.transmitter.transmit(p.Size.Bits(), now)
	return transmission{end: end, bits: p.Size.Bits(), failure: failure{l.config.meets(Losing, now, end), LinkDown}}
}

// transmitByRadio stops and waits: no other packet is sent between the attempts.
func (l *Link) transmitByRadio(p *Packet, now sim.Time) (t transmission) {
	attempts, energy := 0, sim.Energy(0)
	for {
		settings, _ := l.config.At(now)
		attempt := l.radio.Send(settings.Radio, p, attempts, now)
		attempts, energy = attempts+1, energy+attempt.Energy
		t.end, t.bits = l.transmitter.transmit(float64(attempt.Bits), now), t.bits+float64(attempt.Bits)
		if t.why = ChannelLoss; l.config.meets(Losing, now, t.end) {
			t.why = LinkDown
		}
		if t.failed = !l.radio.Receive(p, t.why == LinkDown); !t.failed || attempt.Last {
			break
		}
		if now = l.transmitter.ready(t.end + attempt.Pause); now >= sim.Never {
			break
		}
	}
	p.Energy, p.Retries = p.Energy+energy, p.Retries+attempts-1
	l.books.count(p, func(c *Counts) {
		c.Attempts, c.Retries, c.Energy = c.Attempts+int64(attempts), c.Retries+int64(attempts-1), c.Energy+energy
		if p.Damaged && !t.failed {
			c.Damaged++
		}
	})
	return t
}
