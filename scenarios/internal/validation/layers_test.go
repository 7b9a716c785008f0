package validation

import (
	"math"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// layered runs a small call in two layers, and returns the means of its metrics.
func layered(t *testing.T, set ...string) func(metric string) float64 {
	t.Helper()
	return callMeans(t, "testdata/layers.toml", set...)
}

func TestTwoLayersMeetTheirEstimateAndProtectTheBase(t *testing.T) {
	t.Parallel()
	metric := layered(t, "runs=30", "links.path.loss.rate=15%", "flows.call.fec=auto", "flows.call.packing=1", "flows.call.header=0B")
	if gap := decibelsOver(metric("mse_expected"), metric("mse")); !(math.Abs(gap) <= 0.5) {
		t.Errorf("the estimate is %+.2f dB from the measurement", gap)
	}
	if base, upper := metric("base_parity_share"), metric("enhancement_parity_share"); base < 1.5*upper || base < 0.15 {
		t.Errorf("parity is %.2f of the base layer and %.2f of the enhancement layer", base, upper)
	}
	if base, upper := metric("base_residual_loss"), metric("enhancement_residual_loss"); base >= upper {
		t.Errorf("%.3f of the base layer is missing, and %.3f of the enhancement layer", base, upper)
	}
}

func TestTheBaseLayerKeepsItsRate(t *testing.T) {
	t.Parallel()
	for _, set := range [][]string{
		{},
		{"flows.call.modes=packet", "flows.call.header=4B"},
		{"flows.call.fec={base=1}", "flows.call.packing=2", "flows.call.header=12B"},
		{"flows.call.classes={base=slow}"},
		{"flows.call.feedback=true", "flows.call.retransmit=optimal", "flows.call.fec=auto", "links.path.loss.rate=10%"},
	} {
		metric := layered(t, set...)
		if base, both := metric("base_kbps"), metric("base_kbps")+metric("enhancement_kbps"); base > 1.02*60 || base < 0.93*60 || !near(both, metric("sent_kbps")) {
			t.Errorf("%v: the base layer has %.1f kbit/s of its 60, and both %.1f of the %.1f sent", set, base, both, metric("sent_kbps"))
		}
		if gain := metric("psnr_db") - metric("base_psnr_db"); gain < 1 {
			t.Errorf("%v: the enhancement layer adds %.2f dB", set, gain)
		}
	}
}

func TestTheBaseLayerKeepsItsQuality(t *testing.T) {
	t.Parallel()
	for _, modes := range []string{"macroblock", "packet"} {
		for _, target := range []float64{27, 30} {
			metric := layered(t, "flows.call.modes="+modes, "flows.call.header=4B", "flows.call.layers={base_psnr="+strconv.Itoa(int(target))+"dB}")
			if base := metric("base_psnr_db"); !(math.Abs(base-target) <= 0.3) || metric("psnr_db") < base+1 {
				t.Errorf("%s: the base layer gives %.2f dB for a target of %v, and both %.2f", modes, base, target, metric("psnr_db"))
			}
		}
	}
}

func TestABudgetBuysTheBetterClassForTheBaseLayer(t *testing.T) {
	t.Parallel()
	metric := layered(t, "runs=5", "links.path.loss.rate=15%", "flows.call.classes=[best-effort,safe]", "flows.call.budget=60")
	if base, upper := metric("base_residual_loss"), metric("enhancement_residual_loss"); base > upper/3 || metric("cost") > 60*3 {
		t.Errorf("for a cost of %.0f, %.3f of the base layer is missing, and %.3f of the enhancement layer", metric("cost"), base, upper)
	}
}

func TestMatchingADistortionMeetsItAndSavesCost(t *testing.T) {
	t.Parallel()
	path := writeFile(t, "matched.toml", string(readFile(t, "testdata/layers.toml"))+`classes = ["safe"]
[[variants]]
name = "safe"
[[variants]]
name = "matched"
match = { variant = "safe", on = "distortion" }
set."flows.call.classes" = ["safe", "best-effort"]
set."flows.call.rate" = "260kbps"
`)
	for _, kind := range []string{"snr", "fine"} {
		summary := run(t, path, scenarios.Options{Set: []string{"links.path.loss.rate=5%", "duration=5s", "flows.call.layers.kind=" + kind}}, scenarios.RunOptions{})
		ratio := func(metric string) float64 {
			return callMetric(t, &summary.Cases[1], metric).Mean / callMetric(t, &summary.Cases[0], metric).Mean
		}
		if t.Log(kind, ratio("mse_expected"), ratio("cost")); !(math.Abs(ratio("mse_expected")-1) <= 0.05) || ratio("cost") > 0.9 {
			t.Errorf("%s: it expects %.3f of the distortion at %.2f of the cost", kind, ratio("mse_expected"), ratio("cost"))
		}
	}
}

func TestAtTheBaseRateOnlyTheBaseLayerIsSent(t *testing.T) {
	t.Parallel()
	metric := layered(t, `flows.call.schedule=[{at=0.5s,rate=50kbps}]`, "warmup=1s")
	if metric("enhancement_kbps") > 1 || metric("base_kbps") < 47 || metric("residual_loss") > 0 {
		t.Errorf("of 50 kbit/s the layers have %.1f and %.1f, and %v are missing", metric("base_kbps"), metric("enhancement_kbps"), metric("residual_loss"))
	}
}

func TestTheEnhancementLayerRecoversWithinTwoRefreshes(t *testing.T) {
	t.Parallel()
	for refresh, recovers := range map[string]bool{"400ms": true, "none": false} {
		metric := layered(t, "flows.call.classes={base=safe}", "flows.call.layers.refresh="+refresh, "flows.call.knowledge=learned", "warmup=1.9s",
			`links.path.schedule=[{at=0.3s,loss={rate=100%}},{at=1.1s,loss={rate=0%}}]`)
		if lost := metric("psnr_lost_to_drops_db"); (lost == 0) != recovers {
			t.Errorf("with refresh = %s, %v dB are still lost", refresh, lost)
		}
	}
}

func TestTwoLayersDegradeMoreGentlyThanOne(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "layered-diffserv", "foreman", 1, "links.path.rate=180kbps", "duration=2s")
	one, two := metric("one-layer-270", "psnr_db").Mean, metric("two-layers", "psnr_db").Mean
	if missing := metric("two-layers", "base_residual_loss").Mean; two < one+3 || missing > 0 {
		t.Errorf("with a third of the capacity gone, one layer gives %.2f dB, and two %.2f with %v of the base missing", one, two, missing)
	}
}

func TestWhatCannotBeLayeredIsRefused(t *testing.T) {
	t.Parallel()
	for set, reason := range map[string]string{
		"layers={kind=snr}":           "needs the base layer's share",
		"layers.base_psnr=30dB":       "either a rate or a quality",
		"layers={base_psnr=99dB}":     "too large",
		"layers.base_rate=180kbps":    "leaves the enhancement layer nothing",
		"fec={n=3}":                   "fewer than a frame's 5 source packets",
		"quantizer=8":                 "a fixed quantizer turns it off",
		"slice_size=200B":             "whole GOBs",
		"partitions=true":             "whole GOBs",
		"fec={scheme=2}":              "could not be had alone",
		"fec={scheme=\"interlaced\"}": "could not be had alone",
		"transport=udp-lite":          "which layer it is of",
	} {
		expectRefusal(t, "testdata/layers.toml", []string{"flows.call." + set}, reason)
	}
}

func TestFFmpegDecodesTheBaseLayer(t *testing.T) {
	t.Parallel()
	clip, out := simtest.Clip(t, "foreman", qcif), t.TempDir()
	set := []string{"duration=1s", "flows.call.size=qcif", "flows.call.fps=30", "flows.call.rate=360kbps", "flows.call.layers.base_rate=150kbps"}
	summary := run(t, "testdata/layers.toml", scenarios.Options{Video: clip, Set: set}, scenarios.RunOptions{Out: out, Keep: []string{"bitstream"}})
	theirs := ffmpegScores(t, "psnr", "psnr_y", clip, "-f", "h263", "-i", filepath.Join(out, "runs", "default", "1", "call.h263"))
	if ours := callMetric(t, &summary.Cases[0], "base_psnr_db").Mean; len(theirs) != 30 || !(math.Abs(mean(theirs)-ours) <= 0.1) {
		t.Errorf("ffmpeg shows %d frames at %.2f dB, where base_psnr_db is %.2f", len(theirs), mean(theirs), ours)
	}
}
