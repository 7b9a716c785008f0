package scenarios_test

import (
	"fmt"

	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim"
)

// halving halves the rate, at most once a second, while the round trip is too long.
type halving struct{ roundTrip sim.Time }

func (m halving) NewController(limits congestion.Limits) congestion.Controller {
	return &halver{halving: m, rate: limits.Start}
}

type halver struct {
	halving
	rate      sim.Rate
	holdUntil sim.Time
}

func (h *halver) Observe(f *congestion.Feedback) {
	if f.RoundTrip > h.roundTrip && f.Now >= h.holdUntil {
		h.rate, h.holdUntil = h.rate/2, f.Now+sim.Second
	}
}

func (h *halver) Rate(sim.Time) sim.Rate { return h.rate }

// The scenario starts a call at 600 kbit/s on a link of 400 kbit/s, with
//
//	congestion = { model = "halving", min = "100kbps", max = "1Mbps", round_trip = "80ms" }
func ExampleExtensions_controller() {
	extensions := scenarios.Extensions{Controllers: map[string]func(scenarios.Settings) congestion.Model{
		"halving": func(s scenarios.Settings) congestion.Model {
			return halving{roundTrip: s.Time("round_trip", 200*sim.Millisecond)}
		},
	}}
	fmt.Printf("%.1f Mbit/s\n", measure("testdata/extend/controller.toml", extensions, "call", "sent_kbps")/1000)
	// Output: 0.3 Mbit/s
}
