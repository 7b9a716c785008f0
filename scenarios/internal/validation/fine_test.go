package validation

import (
	"fmt"
	"math"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

// fine runs a small call with a fine layer, and returns the means of its metrics.
func fine(t *testing.T, set ...string) func(metric string) float64 {
	t.Helper()
	return callMeans(t, "testdata/layers.toml", append(set, "flows.call.layers.kind=fine")...)
}

func TestFineQualityRisesWithTheRate(t *testing.T) {
	t.Parallel()
	var base, last float64
	for kbps := 100; kbps < 400; kbps += 50 {
		metric := fine(t, "duration=1s", "flows.call.layers={kind=fine}", "flows.call.quantizer=24", "flows.call.packing=5", fmt.Sprintf("flows.call.rate=%dkbps", kbps))
		if base == 0 {
			base, last = metric("base_psnr_db"), metric("base_psnr_db")
		}
		if metric("psnr_db") <= last || metric("base_psnr_db") != base || !near(metric("mse"), metric("mse_expected")) {
			t.Errorf("%d kbit/s give %.2f dB after %.2f, on a base of %.2f; the error is %v, and %v was expected",
				kbps, metric("psnr_db"), last, metric("base_psnr_db"), metric("mse"), metric("mse_expected"))
		}
		if last = metric("psnr_db"); !(math.Abs(metric("sent_kbps")/(0.95*float64(kbps))-1) <= 0.02) { // the first of 20 frames is not sent
			t.Errorf("%.1f of %d kbit/s were sent", metric("sent_kbps"), kbps)
		}
	}
}

func TestAFineLayerMeetsItsEstimate(t *testing.T) {
	t.Parallel()
	const lossy = "links.path.loss.rate=10%"
	for _, set := range [][]string{
		{lossy},
		{"links.path.loss={model=gilbert-elliott,rate=15%,burst=3}", "flows.call.classes={base=safe}"},
		{lossy, "flows.call.fec={base=2,enhancement=1}"},
	} {
		metric := fine(t, append(set, "duration=1.5s", "runs=30", "flows.call.header=4B", "flows.call.rate=300kbps", "flows.call.packing=1")...)
		gap := decibelsOver(metric("mse_expected"), metric("mse"))
		if t.Logf("%v: %+.2f dB", set, gap); !(math.Abs(gap) <= 0.5) || metric("enhancement_residual_loss") == 0 {
			t.Errorf("%v: the estimate is %+.2f dB from the measurement", set, gap)
		}
	}
}

func TestRepeatsMendAFineLayer(t *testing.T) {
	t.Parallel()
	set := []string{"links.path.loss.rate=15%", "flows.call.classes={base=safe}", "flows.call.feedback=true", "flows.call.rate=400kbps"}
	without, with := fine(t, set...), fine(t, append(set, "flows.call.retransmit=optimal")...)
	if with("psnr_db") < without("psnr_db")+0.5 || with("sent_kbps") > 400 {
		t.Errorf("repeats take %.2f dB to %.2f, at %.0f kbit/s", without("psnr_db"), with("psnr_db"), with("sent_kbps"))
	}
}

func TestOptimalPowerBeatsEqualPowerAtEqualEnergy(t *testing.T) {
	t.Parallel()
	set := []string{"flows.call.energy_budget=150mW", "flows.call.size=64x48", "flows.call.packing=3", "flows.call.rate=60kbps", "links.air.rate=60kbps", "duration=4s"}
	summary := run(t, "fine-grain-power", scenarios.Options{Runs: 40, Set: set}, scenarios.RunOptions{})
	equal, optimal := &summary.Cases[0], &summary.Cases[1]
	if gain := callMetric(t, optimal, "psnr_db").Difference; !isClearGain(gain) {
		t.Errorf("the gain is %.2f ± %.2f dB", gain.Mean, gain.CI95)
	}
	if a, b := callMetric(t, equal, "energy").Mean, callMetric(t, optimal, "energy").Mean; !(math.Abs(b/a-1) <= 0.01) || b > 0.15*4 {
		t.Errorf("equal power spends %v J, and optimal power %v", a, b)
	}
	if gap := decibelsOver(callMetric(t, optimal, "mse_expected").Mean, callMetric(t, optimal, "mse").Mean); !(math.Abs(gap) <= 0.5) {
		t.Errorf("the estimate is %+.2f dB from the measurement", gap)
	}
}

func TestWhatAFineLayerCannotHonourIsRefused(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ set, want string }{
		{"flows.call.layers.refresh=1s", "nothing is predicted from a fine layer"},
		{"flows.call.layers.base_rate=50kbps", "the fixed quantizer decides"},
		{"flows.call.layers.packets=256", "255"},
		{"flows.call.layers.kind=snr", `is only for kind = "fine"`},
		{"flows.call.energy_budget=none", "power has no use without an energy_budget"},
		{"flows.call.adapt=none", "no powers to choose from"},
		{"links.air.radio.powers=none", "no powers to choose from"},
		{"flows.call.rate=none", "needed, since class"},
	} {
		expectRefusal(t, "fine-grain-power", []string{"duration=1s", c.set}, c.want)
	}
}
