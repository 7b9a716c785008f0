package validation

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// faceCall is a small call whose region is the middle of the second of three GOBs.
const faceCall = `duration = "4s"
[nodes]
a = "host"
b = "host"
[classes]
dear = { dscp = "EF", price = 1 }
[links.path]
from = "a"
to = "b"
rate = "10Mbps"
delay = "10ms"
[flows.call]
kind = "video"
from = "a"
to = "b"
size = "64x48"
fps = 30
rate = "60kbps"
header = "4B"
deadline = "500ms"
backlog = "200ms"
knowledge = "given"
roi = { rectangles = [{ x = 16, y = 16, width = 32, height = 16 }] }
`

func runFace(t *testing.T, more string, options scenarios.RunOptions, set ...string) *results.Summary {
	t.Helper()
	return run(t, writeFile(t, "face.toml", faceCall+more), scenarios.Options{Set: set}, options)
}

func TestRhoControlLandsOnItsRate(t *testing.T) {
	t.Parallel()
	for _, settings := range []string{
		`rate_control = "rho"`,
		`rate_control = { allocation = "proportional" }` + "\npacking = 3\nintra_period = 40",
		`rate_control = { skip = "frames" }` + "\nfec = { n = 4 }",
		`rate_control = { skip = "frames" }` + "\nfec = 1",
		`rate_control = { skip = "alternate", strategy = "greedy" }`,
		`rate_control = { skip = "alternate", strategy = "banker" }` + "\nretransmit = \"optimal\"",
		`rate_control = { skip = "adaptive" }`,
	} {
		c := &runFace(t, settings, scenarios.RunOptions{}, "warmup=1s", "duration=9s", "links.path.loss.rate=2%").Cases[0]
		if sent := callMetric(t, c, "sent_kbps").Mean; !(math.Abs(sent/60-1) <= 0.03) || callMetric(t, c, "expired").Mean > 0 {
			t.Errorf("%s sends %.2f of 60 kbit/s, and %v packets expire", settings, sent, callMetric(t, c, "expired").Mean)
		}
	}
}

// A small region of no more weight leaves most of a budget unspent, which must not pile up or be lost.
func TestGreedySkippingSpendsWhatItSaves(t *testing.T) {
	t.Parallel()
	c := &runFace(t, `rate_control = { skip = "adaptive", strategy = "greedy", background = { rank = 0.8 } }`, scenarios.RunOptions{},
		"duration=5s", "flows.call.roi.weight=1").Cases[0]
	if sent := callMetric(t, c, "sent_kbps").Mean; !(math.Abs(sent/60-1) <= 0.03) || callMetric(t, c, "skipped_share").Mean < 0.4 {
		t.Errorf("it sends %.2f of 60 kbit/s, and skips %.2f of the backgrounds", sent, callMetric(t, c, "skipped_share").Mean)
	}
}

const weightedOrNot = `
[[variants]]
name = "plain"
set."flows.call.roi.weight" = "none"
[[variants]]
name = "weighted"
`

func gain(t *testing.T, s *results.Summary, metric string) float64 {
	return callMetric(t, findCase(t, s, "weighted"), metric).Difference.Mean
}

func TestWeightRaisesTheRegionAtEqualRate(t *testing.T) {
	t.Parallel()
	for _, settings := range []string{``, `modes = "packet"`, `rate_control = "rho"`, `rate_control = { allocation = "proportional" }`} {
		s := runFace(t, settings+weightedOrNot, scenarios.RunOptions{}, "duration=2s")
		inside, outside, rate := gain(t, s, "psnr_roi_db"), gain(t, s, "psnr_background_db"), gain(t, s, "sent_kbps")
		if inside < 2 || outside >= 0 || rate > 1 {
			t.Errorf("with %q, the region gains %.2f dB and the background %.2f, for %.2f kbit/s more", settings, inside, outside, rate)
		}
	}
}

func TestWeightDrawsTheBetterClassButLeavesTheEstimate(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	s := runFace(t, "packing = 1\nclasses = [\"best-effort\", \"dear\"]\nbudget = 15"+weightedOrNot, scenarios.RunOptions{Out: out, Keep: []string{"packets"}},
		"links.path.loss.rate=20%", "links.path.service.dear.loss.rate=0%", "flows.call.first_frame=delivered")
	share := func(variant string) float64 {
		var inRegion, all float64
		for _, row := range readSheet(t, filepath.Join(out, "runs", variant, "1", "packets.csv")) {
			if row["class"] == "dear" && row["gob"] != "" {
				if all++; row["gob"] == "1" {
					inRegion++
				}
			}
		}
		return inRegion / all
	}
	if plain, weighted := share("plain"), share("weighted"); !(weighted > plain+0.1) {
		t.Errorf("the region's GOB has %.2f of the dear packets, and %.2f without weight", weighted, plain)
	}
	weighted := findCase(t, s, "weighted")
	if ratio := callMetric(t, weighted, "mse_expected").Mean / callMetric(t, weighted, "mse").Mean; ratio < 0.7 || ratio > 1.4 {
		t.Errorf("the estimate is %.2f times the error of the whole picture", ratio)
	}
}

func TestScoringARegionChangesNothingElse(t *testing.T) {
	t.Parallel()
	s := runFace(t, weightedOrNot+`set."flows.call.roi" = "none"`, scenarios.RunOptions{}, "duration=1s", "links.path.loss.rate=10%")
	for _, metric := range []string{"mse", "mse_expected", "sent_kbps"} {
		if difference := gain(t, s, metric); difference != 0 {
			t.Errorf("%s differs by %v", metric, difference)
		}
	}
}

func TestRegionScoresAndSteppedStreamsAgreeWithFFmpeg(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	clip, mask := filepath.Join(folder, "clip.y4m"), filepath.Join(folder, "mask.png")
	for path, drawing := range map[string]string{
		clip: "testsrc2=size=64x48:rate=30:duration=1,noise=alls=20:allf=t",
		mask: "color=black:size=64x48:rate=1:duration=1,drawbox=16:16:32:16:white:fill",
	} {
		if output, err := exec.Command(simtest.Tool(t, "ffmpeg"), "-v", "error", "-f", "lavfi", "-i", drawing, path).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
	}
	const cropped = "[0:v]crop=32:16:16:16[a];[1:v]crop=32:16:16:16[b];[a][b]psnr=stats_file=-:shortest=1"
	for _, control := range []string{`"optimizer"`, `{ skip = "alternate" }`} {
		out := t.TempDir()
		s := runFace(t, "rate_control = "+control, scenarios.RunOptions{Out: out, Keep: []string{"bitstream", "frames"}},
			"duration=1s", "flows.call.source="+clip, fmt.Sprintf("flows.call.roi={ mask = %q }", mask))
		kept, _ := filepath.Glob(filepath.Join(out, "runs", "*", "1"))
		theirs := ffmpegGraphScores(t, cropped, "psnr_y", clip, "-f", "h263", "-i", filepath.Join(kept[0], "call.h263"))
		rows := readSheet(t, filepath.Join(kept[0], "call.frames.csv"))
		first := rows[0].decimal(t, "psnr_roi_db")
		if ours := callMetric(t, &s.Cases[0], "psnr_roi_db").Mean; len(theirs) != len(rows) || !(math.Abs(ours-mean(theirs)) <= 0.1) || !(math.Abs(first-theirs[0]) <= 0.1) {
			t.Errorf("with %s, ours is %.2f dB from %.2f, and ffmpeg has %v", control, ours, first, theirs)
		}
	}
}
