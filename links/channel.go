package links

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/sim"
)

// A Channel is what happens to a packet once it has been transmitted.
type Channel struct {
	Delay  sim.Time
	Jitter JitterModel // nil for none
	Loss   LossModel   // nil for none
}

// channel is a Channel at work in one run.
type channel struct {
	Channel
	loss   Loss
	random *rand.Rand
}

func newChannel(engine *sim.Engine, name string, config Channel) *channel {
	c := &channel{Channel: config}
	if config.Loss != nil {
		c.loss = config.Loss.NewLoss(engine.Stream(name + "\x00loss"))
	}
	if config.Jitter != nil {
		c.random = engine.Stream(name + "\x00jitter")
	}
	return c
}

// carry draws the delay even for a lost packet, so that a change of loss rate
// leaves the other packets' delays as they were.
func (c *channel) carry(p *Packet, now sim.Time) (delay sim.Time, lost bool) {
	delay = c.Delay
	if c.Jitter != nil {
		delay += c.Jitter.Draw(c.random)
	}
	return delay, c.loss != nil && c.loss.Loses(p, now)
}
