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
		offered := func(link string) float64 { return defined(t, c.Link, link, "offered").Mean }
		t.Logf("%s: %v, %v and %v packets; %.2f%% missing; MSE %.1f, expected %.1f", c.Label(),
			offered("up"), offered("wired"), offered("down"), 100*flow("residual_loss"), flow("mse"), flow("mse_expected"))
		if offered("wired") < 1.15*offered("up") || offered("down") > offered("up") || offered("down") < 0.9*offered("up") || flow("residual_loss") > 0.04 {
			t.Errorf("%s: parity is missing, or crosses a radio", c.Label())
		}
		if fates := flow("on_time") + flow("late") + flow("dropped_queue") + flow("lost_channel"); !(math.Abs(fates-flow("sent")) <= 1e-6) || flow("proxy_made") == 0 {
			t.Errorf("%s: %v fates for %v packets, %v of them made by proxies", c.Label(), fates, flow("sent"), flow("proxy_made"))
		}
		if flow("sent_kbps") < 250 {
			t.Errorf("%s: only %v kbit/s were sent", c.Label(), flow("sent_kbps"))
		}
	}
}

const clearRadio = `{ fading = "awgn", esn0 = "30dB" }`

func oneProxy(t *testing.T, set ...string) func(metric string) float64 {
	t.Helper()
	return callMeans(t, "testdata/one-proxy.toml", set...)
}

func TestTheSenderKnowsThatParityCannotRepairItsOwnRadio(t *testing.T) {
	t.Parallel()
	for _, feedback := range []string{"false", "true"} {
		metric := oneProxy(t, `links.near.radio={ fading = "rayleigh", esn0 = "33dB" }`, "links.far.loss={ rate = 0.1 }",
			"flows.call.fec={ n = 9 }", "flows.call.feedback="+feedback, "runs=8")
		if gap := 10 * math.Log10(metric("mse")/metric("mse_expected")); !(math.Abs(gap) <= 0.5) {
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
	path := writeFile(t, "matched.toml", string(readFile(t, "testdata/one-proxy.toml"))+`
[[variants]]
name = "learned"
set."flows.call.knowledge" = "learned"
[[variants]]
name = "given"
match = { variant = "learned", on = "energy" }
`)
	expectRefusal(t, path, []string{"nodes.edge=router", "links.far.radio=" + clearRadio}, "no energy to match")
}
