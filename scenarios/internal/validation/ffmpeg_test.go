package validation

import (
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// ffmpegScores runs a comparing filter on a video and its source, and returns
// one field of each frame's statistics. Anything that ffmpeg warns of fails the test.
func ffmpegScores(t *testing.T, filter, field, source string, input ...string) []float64 {
	t.Helper()
	return ffmpegGraphScores(t, "[0:v][1:v]"+filter+"=stats_file=-:shortest=1", field, source, input...)
}

func ffmpegGraphScores(t *testing.T, graph, field, source string, input ...string) []float64 {
	t.Helper()
	// Some versions' vector code for SSIM is wrong at some widths.
	args := append([]string{"-v", "warning", "-cpuflags", "0", "-r", "30"}, input...)
	command := exec.Command(simtest.Tool(t, "ffmpeg"), append(args, "-r", "30", "-i", source,
		"-lavfi", graph, "-f", "null", "-")...)
	output, err := command.CombinedOutput()
	if err != nil || regexp.MustCompile(`(?m)^[^n]`).Match(output) {
		t.Fatalf("ffmpeg: %v\n%s", err, output)
	}
	var scores []float64
	for _, match := range regexp.MustCompile(` `+field+`:([0-9.]+)`).FindAllSubmatch(output, -1) {
		score, err := strconv.ParseFloat(string(match[1]), 64)
		if err != nil {
			t.Fatal(err)
		}
		scores = append(scores, score)
	}
	return scores
}

func mean(values []float64) float64 {
	total := 0.0
	for _, value := range values {
		total += value
	}
	return total / float64(len(values))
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
				if len(scores) != frames || math.Abs(ours-mean(scores)) > tolerance {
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
