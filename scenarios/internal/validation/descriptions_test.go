package validation

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

func runTwoPaths(t *testing.T, keep []string, settings ...string) streamed {
	t.Helper()
	out := t.TempDir()
	settings = append([]string{"flows.call.size=64x48", "flows.call.rate=100kbps", "flows.call.descriptions=2", `flows.call.second_route=["to-south","south"]`}, settings...)
	summary := run(t, "two-paths", scenarios.Options{Runs: 1, Set: settings}, scenarios.RunOptions{Out: out, Keep: keep})
	return streamed{t, findCase(t, summary, "two-paths"), filepath.Join(out, "runs", "two-paths", "1")}
}

func TestDescriptionsAddUpAndDecodeAlone(t *testing.T) {
	t.Parallel()
	s := runTwoPaths(t, []string{"video", "bitstream"}, "duration=1.1s", "flows.call.deadline=500ms", "flows.call.first_frame=sent", "links.north.loss=none", "links.south.loss=none", "links.north.outages=none", "links.south.outages=none")
	for _, metric := range []string{"sent", "on_time", "repeats"} {
		if s.metric(metric) != s.of("call@even", metric)+s.of("call@odd", metric) {
			t.Errorf("%s is %v, and not the sum of the descriptions'", metric, s.metric(metric))
		}
	}
	if want := (17*s.of("call@even", "mse") + 16*s.of("call@odd", "mse")) / 33; !(math.Abs(s.metric("mse")-want) <= 1e-9) || !(math.Abs(s.metric("sent_kbps")-100) <= 8) {
		t.Errorf("an error of %v at %v kbit/s, want %v at 100", s.metric("mse"), s.metric("sent_kbps"), want)
	}
	shown := s.shown()
	for parity, name := range []string{"call_even", "call_odd"} {
		alone := filepath.Join(s.folder, name+".y4m")
		for i, sum := range pictureSums(t, alone) {
			if len(shown) != 33 || shown[2*i+parity] != sum {
				t.Fatalf("frame %d of %s is not shown, among %d", i, name, len(shown))
			}
		}
		if psnr := ffmpegScores(t, "psnr", "mse_y", alone, "-f", "h263", "-i", filepath.Join(s.folder, name+".h263")); len(psnr) != 17-parity || slices.Max(psnr) > 1 {
			t.Errorf("ffmpeg's decode of %s differs by %v", name, psnr)
		}
	}
}

func TestOneDescriptionStandsInForTheOther(t *testing.T) {
	t.Parallel()
	s := runTwoPaths(t, []string{"video"}, "duration=1s", "flows.call.first_frame=sent", "links.north.loss=none", "links.north.outages=none", "links.south.outages=none", "links.south.loss={rate=1}")
	shown, even := s.shown(), pictureSums(t, filepath.Join(s.folder, "call_even.y4m"))
	for i, sum := range shown {
		if sum != even[i/2] {
			t.Fatalf("frame %d is not the last even one", i)
		}
	}
	if offered, _ := s.Link("south", "offered"); len(shown) != 30 || offered.Mean != s.of("call@odd", "sent") || s.of("call@odd", "residual_loss") != 1 {
		t.Errorf("%d frames are shown, and %v packets take the second route", len(shown), offered.Mean)
	}
}

func TestTwoPathsOutliveOutages(t *testing.T) {
	t.Parallel()
	summary := run(t, "two-paths", scenarios.Options{Runs: 2, Set: []string{"flows.call.size=64x48", "flows.call.rate=100kbps", "duration=6s"}}, scenarios.RunOptions{})
	mse := func(variant string) float64 { return callMetric(t, findCase(t, summary, variant), "mse").Mean }
	if mse("two-paths") > min(mse("one-stream"), mse("one-path"))/2 {
		t.Errorf("errors of %v with one stream, %v with one path, and %v with two", mse("one-stream"), mse("one-path"), mse("two-paths"))
	}
}
