package sim_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/vidsim/vidsim/sim"
)

func TestTimesRoundAndSaturate(t *testing.T) {
	for name, c := range map[string]struct{ got, want sim.Time }{
		"1000B at 1Mbps":   {sim.Mbps.TimeFor(1000), 8_000_000},
		"1000B at 3Mbps":   {(3 * sim.Mbps).TimeFor(1000), 2_666_667},
		"1B at 1Gbps":      {sim.Gbps.TimeFor(1), 8},
		"1B at no rate":    {sim.Rate(0).TimeFor(1), sim.Never},
		"0.3 s":            {sim.Seconds(0.3), 300_000_000},
		"endless":          {sim.Seconds(math.Inf(1)), sim.Never},
		"a third of 1 s":   {sim.Second.Scale(1.0 / 3), 333_333_333},
		"1 s times 10^100": {sim.Second.Scale(1e100), sim.Never},
	} {
		if c.got != c.want {
			t.Errorf("%s is %d ns, want %d", name, c.got, c.want)
		}
	}
}

func TestUnitsAreDecimal(t *testing.T) {
	got := fmt.Sprint(sim.Size(1500).Over(10*sim.Millisecond), sim.Size(1500).Kilobits(), sim.Price(2).Of(1500), 360*sim.Kbps, 20*sim.Millisecond)
	if want := "1.2Mbps 12 24 360kbps 20ms"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
