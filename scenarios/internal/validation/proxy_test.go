package validation

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

// Between two phones, with a proxy at each end of a lossy wired link.
func TestProxiesKeepParityOffBothRadios(t *testing.T) {
	t.Parallel()
	summary := run(t, "testdata/proxies.toml", scenarios.Options{}, scenarios.RunOptions{})
	for i := range summary.Cases {
		c := &summary.Cases[i]
		flow := func(metric string) float64 { return callMetric(t, c, metric).Mean }
		offered := func(link string) float64 {
			statistic, err := c.Link(link, "offered")
			if err != nil {
				t.Fatal(err)
			}
			return statistic.Mean
		}
		t.Logf("%s: %v, %v and %v packets; %.2f%% missing; MSE %.1f, expected %.1f", c.Label(),
			offered("up"), offered("wired"), offered("down"), 100*flow("residual_loss"), flow("mse"), flow("mse_expected"))
		if offered("wired") < 1.15*offered("up") || offered("down") > offered("up") || offered("down") < 0.9*offered("up") || flow("residual_loss") > 0.04 {
			t.Errorf("%s: parity is missing, or crosses a radio", c.Label())
		}
		if fates := flow("on_time") + flow("late") + flow("dropped_queue") + flow("lost_channel"); math.Abs(fates-flow("sent")) > 1e-6 || flow("proxy_made") == 0 {
			t.Errorf("%s: %v fates for %v packets, %v of them made by proxies", c.Label(), fates, flow("sent"), flow("proxy_made"))
		}
		if flow("sent_kbps") < 250 {
			t.Errorf("%s: only %v kbit/s were sent", c.Label(), flow("sent_kbps"))
		}
	}
}
