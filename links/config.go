package links

import (
	"math/rand/v2"
	"sort"

	"github.com/vidsim/vidsim/sim"
)

// Config describes one direction of a link.
type Config struct {
	// Rate is how fast it transmits. With a Trace, it must be the trace's mean.
	Rate sim.Rate
	// Trace, unless nil, says when it may transmit.
	Trace *Trace
	// Conditioner treats each arriving packet by the first rule that matches it.
	Conditioner []Rule
	Queue       QueueModel
	// Radio, unless nil, codes what is transmitted, so that Rate counts code bits.
	Radio RadioModel
	// Bearer, unless nil, cuts packets into blocks, on which any Radio then acts.
	Bearer *Bearer
	Channel
	// Services gives some classes a channel of their own, in place of the
	// link's: a provider's network seen as a contract.
	Services map[DSCP]Channel
	Outage   Outage
	// Schedule holds the settings that follow these, in order of time.
	Schedule []Phase
}

// A Phase is a link's settings from some time on. Only Rate, Channel, Outage,
// the settings of its Radio and Bearer, and the channels in Services may differ from those that the link began with.
type Phase struct {
	From sim.Time
	Config
}

// An Outage says whether a link is down, and what then becomes of packets.
type Outage uint8

// The states of a link.
const (
	// Up is no outage.
	Up Outage = iota
	// Losing transmits as ever, but nothing arrives.
	Losing
	// Holding transmits nothing, so the queue fills.
	Holding
)

// At returns the settings in force at a time, and when they next change:
// sim.Never if they do not.
func (c *Config) At(now sim.Time) (settings *Config, until sim.Time) {
	settings, until = c, sim.Never
	if len(c.Schedule) == 0 {
		return settings, until
	}
	next := sort.Search(len(c.Schedule), func(i int) bool { return c.Schedule[i].From > now })
	if next > 0 {
		settings = &c.Schedule[next-1].Config
	}
	if next < len(c.Schedule) {
		until = c.Schedule[next].From
	}
	return settings, until
}

// ChannelFor returns the channel that carries a class. While the link is
// Losing, its loss is total.
func (c *Config) ChannelFor(class DSCP) Channel {
	channel, ok := c.Services[class]
	if !ok {
		channel = c.Channel
	}
	if c.Outage == Losing {
		channel.Loss = totalLoss{}
	}
	return channel
}

// Wireless reports whether the link has a radio or a bearer, so that it can
// retry, and its loss depends on a packet's size.
func (c *Config) Wireless() bool { return c.Radio != nil || c.Bearer != nil }

// resumes returns the first time, from the given one on, at which the link is not Holding.
func (c *Config) resumes(at sim.Time) sim.Time {
	for at < sim.Never {
		settings, until := c.At(at)
		if settings.Outage != Holding {
			break
		}
		at = until
	}
	return at
}

// meets reports whether the link is in a state at any time in a transmission.
func (c *Config) meets(state Outage, start, end sim.Time) bool {
	for {
		settings, until := c.At(start)
		if settings.Outage == state || until >= end {
			return settings.Outage == state
		}
		start = until
	}
}

type totalLoss struct{}

func (t totalLoss) NewLoss(*rand.Rand) Loss    { return t }
func (totalLoss) MeanLoss() float64            { return 1 }
func (totalLoss) Loses(*Packet, sim.Time) bool { return true }
