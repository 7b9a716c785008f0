package validation

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

const clearRadio = `{ fading = "awgn", esn0 = "30dB" }`

func oneProxy(t *testing.T, set ...string) (metric func(string) float64) {
	t.Helper()
	c := &run(t, "testdata/one-proxy.toml", scenarios.Options{Set: set}, scenarios.RunOptions{}).Cases[0]
	return func(name string) float64 { return callMetric(t, c, name).Mean }
}

func TestTheSenderKnowsThatParityCannotRepairItsOwnRadio(t *testing.T) {
	t.Parallel()
	for _, feedback := range []string{"false", "true"} {
		metric := oneProxy(t, `links.near.radio={ fading = "rayleigh", esn0 = "33dB" }`, "links.far.loss={ rate = 0.1 }",
			"flows.call.fec={ n = 9 }", "flows.call.feedback="+feedback, "runs=8")
		if gap := 10 * math.Log10(metric("mse")/metric("mse_expected")); math.Abs(gap) > 0.5 {
			t.Errorf("feedback %s: the MSE is %.1f, and %.1f was expected", feedback, metric("mse"), metric("mse_expected"))
		}
		// Parity that the proxy could not make is in no rate.
		headers := (metric("sent") - metric("proxy_made")) * 40 * 8 / 6000
		if parts := metric("source_kbps") + headers + metric("parity_kbps"); !near(parts, metric("sent_kbps")) {
			t.Errorf("feedback %s: %v kbit/s were sent, but the parts make %v", feedback, metric("sent_kbps"), parts)
		}
	}
}

func TestAProxySendsParityInTheClassThatWasPaidFor(t *testing.T) {
	t.Parallel()
	metric := oneProxy(t, "links.near.radio="+clearRadio, "links.far.loss={ rate = 0.1 }", "links.far.service.dear={ loss = { rate = 0.02 } }",
		"flows.call.fec={ n = 9 }", `flows.call.classes=["cheap", "dear"]`, "flows.call.budget=300")
	if priced := 6 * (metric("class_cheap_kbps") + 4*metric("class_dear_kbps")); !near(priced, metric("cost")) || priced > 6*300 || priced < 6*285 {
		t.Errorf("it cost %v of %v, and its classes' rates come to %v", metric("cost"), 6*300, priced)
	}
}

func TestThroughputAndDelayAreThoseAtTheReceiver(t *testing.T) {
	t.Parallel()
	metric := oneProxy(t, "links.far.radio="+clearRadio, "flows.call.fec={ n = 9 }")
	if metric("delay_mean_ms") < 21 || !near(metric("throughput_kbps"), metric("sent_kbps")-metric("parity_kbps")) {
		t.Errorf("%v of %v kbit/s arrived, %v being parity, after %v ms",
			metric("throughput_kbps"), metric("sent_kbps"), metric("parity_kbps"), metric("delay_mean_ms"))
	}
}

func TestAChangeOfDelayBeyondAProxyIsFollowed(t *testing.T) {
	t.Parallel()
	for _, knowledge := range []string{"given", "learned"} {
		metric := oneProxy(t, "links.far.radio="+clearRadio, "links.far.delay=300ms", `links.far.schedule=[{ at = "0.5s", delay = "5ms" }]`,
			"warmup=1s", "duration=2s", "flows.call.knowledge="+knowledge)
		if metric("residual_loss") > 0.02 {
			t.Errorf("%s: %v of the packets are missing on a clear path", knowledge, metric("residual_loss"))
		}
	}
}

func TestEnergyCannotBeMatchedToASenderThatDoesNotKnowIt(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("testdata/one-proxy.toml")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "matched.toml")
	text = append(text, `
[[variants]]
name = "learned"
set."flows.call.knowledge" = "learned"
[[variants]]
name = "given"
match = { variant = "learned", on = "energy" }
`...)
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	_, err = scenarios.Load(t.Context(), path, scenarios.Options{Set: []string{"nodes.edge=router", "links.far.radio=" + clearRadio}})
	if err == nil || !strings.Contains(err.Error(), "no energy to match") {
		t.Errorf("got %v", err)
	}
}
