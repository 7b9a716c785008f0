package validation

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

func TestNewRenoMatchesOtherSimulators(t *testing.T) {
	t.Parallel()
	summary := run(t, "testdata/tcp.toml", scenarios.Options{}, scenarios.RunOptions{})
	for _, c := range []struct {
		variant             string
		ns2, ns3, tolerance float64
	}{
		{"lossless", 9732, 9717, 0.03},
		{"lossy", 3260, 3430, 0.10},
	} {
		got := defined(t, findCase(t, summary, c.variant).Flow, "bulk", "goodput_kbps")
		t.Logf("%s: %+v kbit/s", c.variant, got)
		for _, want := range []float64{c.ns2, c.ns3} {
			if !(math.Abs(got.Mean/want-1) <= c.tolerance) {
				t.Errorf("%s: goodput is %.0f kbit/s, want %.0f", c.variant, got.Mean, want)
			}
		}
	}
}
