package validation

import (
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// byVariant runs a scenario whose sweep the settings pin to one point.
func byVariant(t *testing.T, scenario, clip string, runs int, set ...string) func(variant, metric string) results.Statistic {
	t.Helper()
	summary := run(t, scenario, scenarios.Options{Video: simtest.Clip(t, clip, qcif), Runs: runs, Set: set}, scenarios.RunOptions{})
	return func(variant, metric string) results.Statistic {
		t.Helper()
		i := slices.IndexFunc(summary.Cases, func(c results.Case) bool { return c.Variant == variant })
		return callMetric(t, &summary.Cases[i], metric)
	}
}

func expectedPSNR(mse results.Statistic) float64 { return 10 * math.Log10(255*255/mse.Mean) }

func TestAdaptedPowerBeatsFixedAtEqualEnergy(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "power-control", "foreman", 8, "links.air.radio.esn0=8dB", "duration=2s", "flows.call.feedback=false")
	best := 0.0
	for _, code := range []string{"1/2", "4/7", "2/3", "4/5"} {
		fixed, adapted := "fixed "+code, "power "+code
		if metric(adapted, "energy").Mean > metric(fixed, "energy").Mean*1.001 || metric(adapted, "mse_expected").Mean > metric(fixed, "mse_expected").Mean*1.01 {
			t.Errorf("code %s: adapted power spends %v for %v, fixed %v for %v", code,
				metric(adapted, "energy").Mean, metric(adapted, "mse_expected").Mean, metric(fixed, "energy").Mean, metric(fixed, "mse_expected").Mean)
		}
		best = max(best, expectedPSNR(metric(adapted, "mse_expected")))
	}
	if gain := metric("power 4/5", "psnr_db").Difference; gain.Mean-gain.CI95 <= 0 {
		t.Errorf("with the weakest code, adapted power gains %.2f ± %.2f dB", gain.Mean, gain.CI95)
	}
	// Choosing the code frame by frame falls short of the best fixed one, for the reason in docs/validation.md.
	const knownShortfall = 0.2
	if both := expectedPSNR(metric("power and code", "mse_expected")); both < best-knownShortfall {
		t.Errorf("adapting the code too expects %.2f dB, the best fixed code %.2f", both, best)
	}
}

func TestTheProxyBeatsConcatenatedCoding(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "edge-proxy", "suzie", 40, "links.wired.loss.rate=5%", "links.air.radio.esn0=6dB")
	if gain := metric("proxy", "psnr_db").Difference; gain.Mean-gain.CI95 <= 0 {
		t.Errorf("the proxy gains %.2f ± %.2f dB", gain.Mean, gain.CI95)
	}
}

func TestUDPLiteSavesLargePackets(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "udp-lite", "suzie", 20, "links.air.radio.esn0=32dB")
	if gain := metric("udp-lite 9", "psnr_db").Difference; gain.Mean-gain.CI95 <= 0 || metric("udp-lite 9", "damaged").Mean == 0 {
		t.Errorf("UDP-Lite gains %.2f ± %.2f dB", gain.Mean, gain.CI95)
	}
}
