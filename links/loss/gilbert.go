package loss

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// GilbertElliott is a Markov chain that takes a step at each packet, and loses
// all packets in its bad state and none in its good one.
type GilbertElliott struct {
	// Rate is the share of packets lost, and is less than 1.
	Rate float64
	// Burst is the mean number lost in a row: at least 1, and at least Rate / (1 - Rate).
	Burst float64
}

// NewLoss returns a chain that starts in its long-run distribution.
func (g GilbertElliott) NewLoss(random *rand.Rand) links.Loss {
	return &chain{random: random, next: g.Rate, afterLoss: 1 - 1/g.Burst, afterSuccess: g.Rate / (1 - g.Rate) / g.Burst}
}

// MeanLoss returns Rate.
func (g GilbertElliott) MeanLoss() float64 { return g.Rate }

// MeanBurst returns Burst.
func (g GilbertElliott) MeanBurst() float64 { return g.Burst }

// A chain holds probabilities of loss.
type chain struct {
	random                        *rand.Rand
	next, afterLoss, afterSuccess float64
}

func (c *chain) Loses(*links.Packet, sim.Time) bool {
	lost := c.random.Float64() < c.next
	if c.next = c.afterSuccess; lost {
		c.next = c.afterLoss
	}
	return lost
}
