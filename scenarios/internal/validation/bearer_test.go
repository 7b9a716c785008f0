package validation

import (
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

func TestPSNRPeaksNearTheSmallestSliceThatFitsTheBearer(t *testing.T) {
	t.Parallel()
	set := []string{"duration=2s", "flows.call.quantizer=8", "links.air.bearer.loss.rate=5%"}
	cases := run(t, "slice-size", scenarios.Options{Runs: 6, Set: set}, scenarios.RunOptions{}).Cases
	var psnr []float64
	for i := range cases {
		psnr = append(psnr, callMetric(t, &cases[i], "psnr_db").Mean)
	}
	fits := slices.IndexFunc(cases, func(c results.Case) bool {
		return callMetric(t, &c, "dropped_queue").Mean < 0.01*callMetric(t, &c, "sent").Mean
	})
	peak := slices.Index(psnr, slices.Max(psnr))
	t.Logf("case %d is the first to fit, and PSNR goes %.2f", fits, psnr)
	if fits < 1 || max(peak-fits, fits-peak) > 1 || psnr[peak]-max(psnr[0], psnr[len(psnr)-1]) < 1 {
		t.Errorf("case %d is the first to fit, but PSNR goes %.2f", fits, psnr)
	}
}

func TestAGivenSenderSizesItsPacketsForTheBearer(t *testing.T) {
	t.Parallel()
	summary := run(t, "testdata/bearer.toml", scenarios.Options{}, scenarios.RunOptions{})
	metric := func(variant, name string) float64 { return callMetric(t, findCase(t, summary, variant), name).Mean }
	if blocks, whole := metric("blocks", "sent"), metric("whole packets", "sent"); blocks < 1.5*whole {
		t.Errorf("it sends %v packets where large ones are lost more, and %v where they are not", blocks, whole)
	}
	for _, c := range summary.Cases {
		got, expected := metric(c.Variant, "mse"), metric(c.Variant, "mse_expected")
		if t.Logf("%s: mse %.1f, expected %.1f", c.Variant, got, expected); !(math.Abs(got/expected-1) <= 0.1) {
			t.Errorf("%s: the error is %.1f, and the sender expected %.1f", c.Variant, got, expected)
		}
	}
}

func TestAFlowsRetriesReplaceTheBearers(t *testing.T) {
	t.Parallel()
	for retries, want := range map[string]float64{"0": 0.3, "2": 0.027} {
		set := []string{`links.air.bearer={packing=packet,loss={rate=30%},retries=1,round_trip=20ms}`, "flows.call.quantizer=20", "flows.call.retries=" + retries}
		c := run(t, "testdata/bearer.toml", scenarios.Options{Runs: 10, Set: set}, scenarios.RunOptions{}).Cases[0]
		sent := callMetric(t, &c, "sent").Mean
		if got := callMetric(t, &c, "lost_channel").Mean / sent; !(math.Abs(got-want) <= 4*math.Sqrt(want*(1-want)/(10*sent))) {
			t.Errorf("with %s retries, %v of the packets are lost, want %v", retries, got, want)
		}
	}
}
