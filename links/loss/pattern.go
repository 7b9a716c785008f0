package loss

import (
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// A Pattern loses packets as a list says, and repeats the list.
type Pattern struct {
	Lost []bool // not empty
	// Offset is the entry for the first packet, unless RandomOffset draws one for each run.
	Offset       int
	RandomOffset bool
}

// NewLoss returns the pattern at its offset.
func (p Pattern) NewLoss(random *rand.Rand) links.Loss { return p.play(random) }

func (p Pattern) play(random *rand.Rand) *playback {
	if p.RandomOffset {
		p.Offset = random.IntN(len(p.Lost))
	}
	return &playback{p.Lost, p.Offset % len(p.Lost)}
}

// MeanLoss returns the share of entries that are losses.
func (p Pattern) MeanLoss() float64 {
	losses, _ := p.count()
	return float64(losses) / float64(len(p.Lost))
}

// MeanBurst returns the mean number of losses in a row, as the pattern
// repeats. It is 1 if there are none, and the pattern's length if all are.
func (p Pattern) MeanBurst() float64 {
	losses, bursts := p.count()
	return float64(max(1, losses)) / float64(max(1, bursts))
}

func (p Pattern) count() (losses, bursts int) {
	before := p.Lost[len(p.Lost)-1]
	for _, lost := range p.Lost {
		if lost {
			if losses++; !before {
				bursts++
			}
		}
		before = lost
	}
	return losses, bursts
}

type playback struct {
	lost []bool
	next int
}

func (p *playback) Loses(*links.Packet, sim.Time) bool { return p.lost[p.advance()] }

// advance returns the entry for the next packet.
func (p *playback) advance() (entry int) {
	entry, p.next = p.next, (p.next+1)%len(p.lost)
	return entry
}
