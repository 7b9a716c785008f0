package validation

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

func runSlices(t *testing.T, runs int, keys ...string) *results.Summary {
	t.Helper()
	options := scenarios.Options{Video: simtest.Clip(t, "foreman", qcif), Runs: runs, Set: []string{"duration=1.5s"}}
	for _, key := range keys {
		options.Set = append(options.Set, "flows.call."+key)
	}
	return run(t, "testdata/slices.toml", options, scenarios.RunOptions{})
}

func TestAFixedQuantizerCodesTheSamePicturesInAnyUnits(t *testing.T) {
	t.Parallel()
	summary := runSlices(t, 12, "quantizer=8", "intra_period=3", "rate=none")
	coded := callMetric(t, findCase(t, summary, "gobs"), "psnr_coded_db").Mean
	for i := range summary.Cases {
		c := &summary.Cases[i]
		if own, intra := callMetric(t, c, "psnr_coded_db").Mean, callMetric(t, c, "intra_share").Mean; own != coded || intra < 1.0/3 || intra > 0.35 {
			t.Errorf("%s: coded at %v dB, and GOBs at %v, with %v intra", c.Label(), own, coded, intra)
		}
		if expected, mse := callMetric(t, c, "mse_expected").Mean, callMetric(t, c, "mse"); !(math.Abs(expected-mse.Mean) <= 2*mse.CI95) {
			t.Errorf("%s: expected %v, and measured %+v", c.Label(), expected, mse)
		}
	}
	if gain := callMetric(t, findCase(t, summary, "dispersed"), "psnr_db").Mean - callMetric(t, findCase(t, summary, "raster"), "psnr_db").Mean; gain <= 0 {
		t.Errorf("dispersed slices gain %v dB", gain)
	}
}

func TestSlicesKeepTheOptimizersRateAndBudget(t *testing.T) {
	t.Parallel()
	const kbps, budget, frames = 360, 120 * 1.5, 45
	summary := runSlices(t, 1, "classes=[best-effort,dear]", "budget=120", "fec=auto")
	for i := range summary.Cases {
		c := &summary.Cases[i]
		metric := func(name string) float64 { return callMetric(t, c, name).Mean }
		// The first frame is delivered, and the buffer may end a backlog behind.
		if sent := metric("sent_kbps"); sent < 0.95*kbps*(frames-1)/frames || sent > kbps || metric("expired") > 0 {
			t.Errorf("%s: %v kbit/s were sent, and %v packets expired", c.Label(), sent, metric("expired"))
		}
		if cost := metric("cost"); cost < 0.8*budget || cost > budget {
			t.Errorf("%s: it cost %v of %v", c.Label(), cost, budget)
		}
	}
}
