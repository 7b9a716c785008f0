package validation

import (
	"math"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

func TestTheDefaultSenderBeatsThePublishedOne(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "better-sender", "foreman", 6)
	for _, class := range []string{"c1", "c2", "c3", "c4"} {
		gain := metric("default-"+class, "psnr_db").Difference
		t.Logf("%s: %+.2f ± %.2f dB", class, gain.Mean, gain.CI95)
		if gain.Mean < 0.7 || metric("default-"+class, "cost").Mean > metric("only-"+class, "cost").Mean*(1+1e-6) {
			t.Errorf("at the cost of %s, it gains %.2f ± %.2f dB", class, gain.Mean, gain.CI95)
		}
	}
}

// The figures are those of x264 with intra refresh at the same rate, with the best period for each loss.
func TestRepairBeatsAnOpenLoopEncoder(t *testing.T) {
	t.Parallel()
	for loss, least := range map[string]float64{"5%": 31.71 + 1.5, "10%": 30.25 + 2.5, "20%": 28.30 + 2.5} {
		metric := byVariant(t, "testdata/default.toml", "foreman", 1, "links.path.loss.rate="+loss,
			"flows.call.fec=auto", "flows.call.retransmit=optimal", "flows.call.first_frame=delivered")
		if psnr := metric("default", "psnr_db").Mean; psnr < least {
			t.Errorf("at %s loss: %.2f dB, want %.2f", loss, psnr, least)
		}
	}
}

// ffmpeg's H.263 encoder, with all its rate-distortion options, gives 35.12 dB at 325 kbit/s and 38.14 at 552.
func TestWithNoLossItCodesAsWellAsFFmpeg(t *testing.T) {
	t.Parallel()
	metric := byVariant(t, "testdata/default.toml", "foreman", 1)
	rate := metric("default", "source_kbps").Mean
	ffmpeg := 35.12 + (38.14-35.12)*math.Log(rate/325)/math.Log(552.0/325)
	if psnr := expectedPSNR(metric("default", "mse")); psnr < ffmpeg-0.5 {
		t.Errorf("%.2f dB at %.0f kbit/s, where ffmpeg gives %.2f", psnr, rate, ffmpeg)
	}
}

func TestAnyRateIsUsedWithoutTuning(t *testing.T) {
	t.Parallel()
	simtest.Tool(t, "ffmpeg")
	for _, use := range []struct {
		size, rate, duration string
		kbps, leastPSNR      float64
	}{{qcif, "64kbps", "4s", 64, 25}, {"352x288", "1Mbps", "2s", 1000, 36}, {"1280x720", "4Mbps", "1s", 4000, 36}} {
		summary := run(t, "testdata/default.toml", scenarios.Options{
			Video: simtest.Shared(t, "video/foreman_cif.mp4"), Set: []string{"flows.call.size=" + use.size, "flows.call.rate=" + use.rate, "duration=" + use.duration},
		}, scenarios.RunOptions{})
		c := &summary.Cases[0]
		if sent, psnr := callMetric(t, c, "sent_kbps").Mean, callMetric(t, c, "psnr_db").Mean; sent < 0.93*use.kbps || sent > 1.01*use.kbps || psnr < use.leastPSNR {
			t.Errorf("%+v: sent %.0f kbit/s for %.2f dB", use, sent, psnr)
		}
	}
}

func TestParityFitsADeadlineShorterThanThePeriod(t *testing.T) {
	t.Parallel()
	for _, fec := range []string{`"auto"`, "{ n = 9 }", `{ scheme = "interlaced", n = 6 }`} {
		metric := oneProxy(t, "nodes.edge=router", "links.far.loss={ rate = 0.1 }", "runs=4", "flows.call.fec="+fec,
			"flows.call.fps=5", "flows.call.coding_time=0s", "flows.call.deadline=120ms", "flows.call.rate=100kbps")
		if metric("expired") > 0.02*metric("sent") || metric("residual_loss") > 0.04 {
			t.Errorf("%s: %v packets expired, and %v of the 10%% lost were not repaired", fec, metric("expired"), metric("residual_loss"))
		}
	}
}

func TestALongDeadlineDoesNotMakeTheSenderHoardItsRate(t *testing.T) {
	t.Parallel()
	if sent := oneProxy(t, "nodes.edge=router", "flows.call.deadline=30s")("sent_kbps"); sent < 0.9*200 {
		t.Errorf("%v of 200 kbit/s were sent", sent)
	}
}
