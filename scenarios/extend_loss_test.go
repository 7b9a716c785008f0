package scenarios_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim"
)

// periodic loses one packet in every so many, from a random start.
type periodic struct{ every int }

func (m periodic) MeanLoss() float64 { return 1 / float64(m.every) }

func (m periodic) NewLoss(random *rand.Rand) links.Loss {
	return &periodicLoss{periodic: m, seen: random.IntN(m.every)}
}

type periodicLoss struct {
	periodic
	seen int
}

func (l *periodicLoss) Loses(*links.Packet, sim.Time) bool {
	l.seen++
	return l.seen%l.every == 0
}

// The scenario sends 1000 packets over a link with
//
//	loss = { model = "periodic", every = 20 }
func ExampleExtensions_loss() {
	extensions := scenarios.Extensions{Losses: map[string]func(scenarios.Settings) links.LossModel{
		"periodic": func(s scenarios.Settings) links.LossModel {
			s.Require("every")
			return periodic{every: s.Count("every", 1, 1_000_000, 1)}
		},
	}}
	fmt.Println(measure("testdata/extend/loss.toml", extensions, "load", "lost_channel"), "lost")
	// Output: 50 lost
}
