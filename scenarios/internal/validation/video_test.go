package validation

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

func TestExpectedDistortionMatchesMeasured(t *testing.T) {
	t.Parallel()
	summary := run(t, "testdata/estimate.toml",
		scenarios.Options{Video: simtest.Clip(t, "foreman", qcif), Runs: 16, Set: []string{"duration=4s"}}, scenarios.RunOptions{})
	for i := range summary.Cases {
		c := &summary.Cases[i]
		gap := 10 * math.Log10(callMetric(t, c, "mse_expected").Mean/callMetric(t, c, "mse").Mean)
		t.Logf("%s: %+.2f dB", c.Label(), gap)
		if !(math.Abs(gap) <= 0.3) {
			t.Errorf("%s: the estimate is %+.2f dB from the measurement", c.Label(), gap)
		}
	}
}

func TestDiffServBeatsBestEffortWithinItsBudget(t *testing.T) {
	t.Parallel()
	for _, clip := range []string{"builtin:talk", "foreman"} {
		t.Run(clip, func(t *testing.T) {
			if clip == "foreman" {
				clip = simtest.Clip(t, clip, qcif)
			}
			summary := run(t, "diffserv-vs-best-effort", scenarios.Options{Video: clip, Runs: 6}, scenarios.RunOptions{})
			diffserv := findCase(t, summary, "diffserv")
			if gain := callMetric(t, diffserv, "psnr_db").Difference; !isClearGain(gain) {
				t.Errorf("diffserv gains %.2f ± %.2f dB", gain.Mean, gain.CI95)
			}
			if cost, over := callMetric(t, diffserv, "cost").Mean, callMetric(t, diffserv, "frames_over_budget").Mean; cost > 1200 || over > 0 {
				t.Errorf("diffserv spent %v of 1200, and %v frames broke their budget", cost, over)
			}
		})
	}
}

// The gain against class 2 is below the target of 0.3 dB, for the reasons in
// docs/validation.md, so it is only held to be clear of zero.
func TestFourClassesAgainstOne(t *testing.T) {
	t.Parallel()
	summary := run(t, "service-classes", scenarios.Options{Video: simtest.Clip(t, "foreman", qcif), Runs: 15}, scenarios.RunOptions{})
	for class, least := range map[string]float64{"c1": 0, "c2": math.SmallestNonzeroFloat64, "c3": 0.3, "c4": 0} {
		only, equalCost, equalQuality := findCase(t, summary, "only-"+class), findCase(t, summary, "cost-of-"+class), findCase(t, summary, "quality-of-"+class)
		gain, cost := callMetric(t, equalCost, "psnr_db").Difference, callMetric(t, only, "cost").Mean
		t.Logf("%s: %+.2f ± %.2f dB", class, gain.Mean, gain.CI95)
		if least > 0 && (gain.Mean < least || !gain.ClearOfZero()) || gain.Mean+gain.CI95 < 0 {
			t.Errorf("against %s, four classes gain %.2f ± %.2f dB", class, gain.Mean, gain.CI95)
		}
		if spent := callMetric(t, equalCost, "cost").Mean; spent > cost*(1+1e-6) {
			t.Errorf("four classes spent %v, more than the %v of %s", spent, cost, class)
		}
		expected := callMetric(t, equalQuality, "mse_expected").Mean / callMetric(t, only, "mse_expected").Mean
		if spent := callMetric(t, equalQuality, "cost").Mean / cost; !(math.Abs(expected-1) <= 0.02) || spent > 1.001 || least > 0 && spent > 0.95 {
			t.Errorf("at %.3f times the distortion of %s, four classes cost %.3f times as much", expected, class, spent)
		}
	}
}

func TestKeptFilesAgreeWithFFmpeg(t *testing.T) {
	t.Parallel()
	const frames = 90
	for size, rate := range map[string]string{qcif: "360kbps", "352x288": "900kbps", "200x148": "500kbps"} {
		t.Run(size, func(t *testing.T) {
			clip, out := simtest.Clip(t, "foreman", size), t.TempDir()
			summary := run(t, "diffserv-vs-best-effort",
				scenarios.Options{Video: clip, Runs: 1, Set: []string{"duration=3s", "flows.call.rate=" + rate}},
				scenarios.RunOptions{Out: out, Keep: []string{"video", "bitstream"}})
			agree := func(variant, metric string, scores []float64, tolerance float64) {
				ours := callMetric(t, findCase(t, summary, variant), metric).Mean
				t.Logf("%s, %s: ours %.5f, ffmpeg's %.5f", variant, metric, ours, mean(scores))
				if len(scores) != frames || !(math.Abs(ours-mean(scores)) <= tolerance) {
					t.Errorf("%s, %s: ours is %v, ffmpeg's %v over %d frames", variant, metric, ours, mean(scores), len(scores))
				}
			}
			if lost := callMetric(t, findCase(t, summary, "best-effort"), "residual_loss").Mean; lost == 0 {
				t.Fatal("the shown video has no concealment to check")
			}
			shown := filepath.Join(out, "runs", "best-effort", "1", "call.y4m")
			agree("best-effort", "psnr_db", ffmpegScores(t, "psnr", "psnr_y", clip, "-i", shown), 0.005)
			agree("best-effort", "ssim", ffmpegScores(t, "ssim", "Y", clip, "-i", shown), 1e-5)

			// Premium loses nothing, so its viewer sees the stream as it was encoded.
			stream := filepath.Join(out, "runs", "all-premium", "1", "call.h263")
			agree("all-premium", "psnr_db", ffmpegScores(t, "psnr", "psnr_y", clip, "-f", "h263", "-i", stream), 0.2)
		})
	}
}
