package links

import (
	"math"

	"github.com/vidsim/vidsim/sim"
)

// A transmitter says how long packets take to leave a link. It knows nothing
// of queues, and is given one packet at a time.
type transmitter interface {
	// ready returns the first time, from now on, at which a packet can start.
	ready(now sim.Time) sim.Time
	// transmit starts some bits, and returns when the last will have left.
	transmit(bits float64, now sim.Time) sim.Time
	// capacity returns how many bits it could send in a span with unchanging settings.
	capacity(settings *Config, from, to sim.Time) float64
}

func newTransmitter(config *Config) transmitter {
	if config.Trace != nil {
		return &traced{config: config, trace: config.Trace}
	}
	return (*serial)(config)
}

// serial sends bit after bit, each at the rate then in force.
type serial Config

func (s *serial) ready(now sim.Time) sim.Time { return (*Config)(s).resumes(now) }

func (s *serial) transmit(bits float64, now sim.Time) sim.Time {
	for now < sim.Never {
		settings, until := (*Config)(s).At(now)
		if settings.Outage != Holding {
			takes := math.Round(bits * float64(sim.Second) / float64(settings.Rate))
			if takes <= float64(until-now) {
				return now + sim.Time(takes)
			}
			bits -= s.capacity(settings, now, until)
		}
		now = until
	}
	return sim.Never
}

func (*serial) capacity(settings *Config, from, to sim.Time) float64 {
	return float64(settings.Rate) * float64(to-from) / float64(sim.Second)
}

// steady is a serial transmitter whose rate never changes. It remembers the last size's time.
type steady struct {
	serial *serial
	size   sim.Size
	takes  sim.Time
}

func (s *steady) timeFor(size sim.Size) sim.Time {
	if size != s.size {
		s.size, s.takes = size, s.serial.transmit(size.Bits(), 0)
	}
	return s.takes
}

// capacity returns how many bits the link could send in a span.
func (l *Link) capacity(from, to sim.Time) (bits float64) {
	for from < to {
		settings, until := l.config.At(from)
		if settings.Outage != Holding {
			bits += l.transmitter.capacity(settings, from, min(until, to))
		}
		from = until
	}
	return bits
}
