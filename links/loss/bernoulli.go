// Package loss holds models of how a channel loses packets.
package loss

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// Bernoulli loses each packet independently with probability Rate.
type Bernoulli struct {
	Rate float64
}

// NewLoss returns the model's state for one link.
func (b Bernoulli) NewLoss(random *rand.Rand) links.Loss { return &coin{b.Rate, random} }

// MeanLoss returns Rate.
func (b Bernoulli) MeanLoss() float64 { return b.Rate }

type coin struct {
	rate   float64
	random *rand.Rand
}

func (c *coin) Loses(*links.Packet, sim.Time) bool { return c.random.Float64() < c.rate }
