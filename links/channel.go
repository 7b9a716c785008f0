package links

import (
	"math/rand/v2"
	"reflect"

	"github.com/vidsim/vidsim/sim"
)

// A Channel is what happens to a packet once it has been transmitted.
type Channel struct {
	Delay  sim.Time
	Jitter JitterModel // nil for none
	// InOrder holds a packet back rather than let jitter or a replay take it past
	// an earlier one. A channel with neither always keeps order.
	InOrder bool
	Loss    LossModel // nil for none
	// Replay, unless nil, adds recorded delays and losses.
	Replay ReplayModel
}

// channel is a Channel at work in one run.
type channel struct {
	Channel
	stream                   string
	loss                     Loss
	lossRandom, jitterRandom *rand.Rand
	replay                   Replay
	lastArrival              sim.Time
	inFlight                 *sim.Lane
}

// set keeps the state of a loss model or replay that stays the same, such as its place in a pattern.
func (c *channel) set(engine *sim.Engine, config Channel) {
	if config.Loss == nil {
		c.loss = nil
	} else if !reflect.DeepEqual(config.Loss, c.Loss) { // == would panic on a model that holds a slice
		c.loss = config.Loss.NewLoss(c.lossStream(engine))
	}
	if config.Replay == nil {
		c.replay = nil
	} else if !reflect.DeepEqual(config.Replay, c.Replay) {
		c.replay = config.Replay.NewReplay(c.lossStream(engine))
	}
	if config.Jitter != nil && c.jitterRandom == nil {
		c.jitterRandom = engine.Stream(c.stream + "\x00jitter")
	}
	c.Channel, c.inFlight = config, engine.Lane(config.Delay)
}

func (c *channel) lossStream(engine *sim.Engine) *rand.Rand {
	if c.lossRandom == nil {
		c.lossRandom = engine.Stream(c.stream + "\x00loss")
	}
	return c.lossRandom
}

// carry draws the delay even for a lost packet, so that a change of loss rate
// leaves the other packets' delays as they were.
func (c *channel) carry(p *Packet, now sim.Time) (arrives sim.Time, lost bool) {
	arrives = now + c.Delay
	if c.Jitter != nil {
		arrives += c.Jitter.Draw(c.jitterRandom)
	}
	if c.replay != nil {
		var delay sim.Time
		delay, lost = c.replay.Next()
		arrives += delay
	}
	if c.InOrder || c.Jitter == nil && c.replay == nil {
		arrives = max(arrives, c.lastArrival)
	}
	c.lastArrival = max(arrives, c.lastArrival)
	return arrives, c.loss != nil && c.loss.Loses(p, now) || lost
}

// channels are those of one link, which follow its schedule.
type channels struct {
	common   channel
	services *[CodePoints]*channel // nil if there are none
	until    sim.Time              // when their settings run out
}

// A failure is the loss of a packet, or of a block, before the channel.
type failure struct {
	failed bool
	why    Reason // if it failed
}

// cross takes a packet that has left the transmitter. One that failed there
// meets the channel too, so that the others' draws stay as they would have been.
func (l *Link) cross(p *Packet, f failure) {
	now := l.engine.Now()
	channel := l.channelFor(p.DSCP, now)
	switch arrives, lost := channel.carry(p, now); {
	case f.failed:
		l.drop(p, f.why)
	case lost:
		l.drop(p, ChannelLoss)
	default:
		channel.inFlight.At(arrives, (*arrival)(p))
	}
}

func (l *Link) channelFor(class DSCP, now sim.Time) *channel {
	c := &l.channels
	if now >= c.until {
		l.setChannels(now)
	}
	if c.services != nil && c.services[class] != nil {
		return c.services[class]
	}
	return &c.common
}

func (l *Link) setChannels(now sim.Time) {
	c := &l.channels
	settings, until := l.config.At(now)
	c.until, c.common.stream = until, l.stream()
	c.common.set(l.engine, settings.Channel)
	for class, service := range settings.Services {
		if c.services == nil {
			c.services = new([CodePoints]*channel)
		}
		if c.services[class] == nil {
			c.services[class] = &channel{stream: l.stream() + "\x00" + class.String()}
		}
		c.services[class].set(l.engine, service)
	}
}
