//go:build linux || darwin

package main

import (
	"fmt"
	"path/filepath"
	"strconv"
	"testing"
)

const lossyStream = `duration = "2h"
nodes = { server = "host", viewer = "host" }
links.path = { from = "server", to = "viewer", rate = "20Mbps", delay = "20ms", loss = { rate = "1%%" } }
flows.film = { kind = "stream", from = "server", to = "viewer", source = %q, reference = %q }
`

// writeFilm codes ten seconds of a clip with x264, and repeats the result.
func writeFilm(b *testing.B, size string, repeats int) (film, clip string) {
	need(b, "ffmpeg", "ffmpeg")
	clip, once, film := writeClip(b, setting("CLIP", "builtin:action"), demoFrames), filepath.Join(b.TempDir(), "once.mp4"), filepath.Join(b.TempDir(), "film.mp4")
	measureOn(b, 2, "ffmpeg", "-v", "error", "-i", clip, "-s", size, "-c:v", "libx264", "-g", "30", once)
	measureOn(b, 2, "ffmpeg", "-v", "error", "-stream_loop", strconv.Itoa(repeats-1), "-i", once, "-c", "copy", film)
	return film, clip
}

// raceFFmpeg sets one whole run, with its report, against decoding and scoring the same minute of CIF.
func raceFFmpeg(b *testing.B, binary string) {
	const repeats = 6
	film, clip := writeFilm(b, "352x288", repeats)
	raw := filepath.Join(b.TempDir(), "reference.y4m")
	measureOn(b, 2, "ffmpeg", "-v", "error", "-stream_loop", strconv.Itoa(repeats-1), "-i", clip, "-s", "352x288", raw)
	for name, reference := range map[string][2]string{"raw-reference": {raw, raw}, "no-reference": {"none", film}} {
		b.Run(name, func(b *testing.B) {
			scenario := writeScenario(b, fmt.Sprintf(lossyStream, film, reference[0]))
			r := runRace(b, func() usage { return measureOn(b, 1, binary, "run", scenario, "--out", b.TempDir()) }, func() usage {
				return measureOn(b, 1, "ffmpeg", "-v", "error", "-i", film, "-i", reference[1], "-lavfi", "psnr", "-f", "null", "-")
			})
			b.ReportMetric(1/r.ratio(wall), "times-as-long")
			b.ReportMetric(median(r.ours, wall), "vidsim-s")
			if 1/r.ratio(wall) > 3 {
				b.Errorf("the target is at most three times ffmpeg's time, but it was %.2f", 1/r.ratio(wall))
			}
		})
	}
}

func BenchmarkStreamOfAnHour(b *testing.B) {
	binary := buildCommand(b)
	film, _ := writeFilm(b, "352x288", 360)
	for b.Loop() {
		used := measure(b, binary, writeScenario(b, fmt.Sprintf(lossyStream, film, "none")), "--keep", "frames")
		b.ReportMetric(used.wall.Seconds(), "wall-s")
		b.ReportMetric(used.peakMiB, "peak-MiB")
		if used.peakMiB*(1<<20) > 300e6 {
			b.Errorf("the target is under 300 MB, but it took %v", used)
		}
	}
}
