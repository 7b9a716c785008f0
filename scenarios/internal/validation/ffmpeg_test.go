package validation

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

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

func ffmpeg(t *testing.T, args ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.Command(simtest.Tool(t, "ffmpeg"), append([]string{"-v", "error", "-nostdin"}, args...)...)
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("ffmpeg: %v\n%s", err, &complaints)
	}
	return output
}

// pictureSums returns a checksum of each picture that ffmpeg finds in a file.
func pictureSums(t *testing.T, path string, options ...string) (sums []string) {
	t.Helper()
	for line := range strings.Lines(string(ffmpeg(t, slices.Concat([]string{"-i", path, "-vsync", "passthrough"}, options, []string{"-f", "framehash", "-hash", "crc32", "-"})...))) {
		if fields := strings.Split(line, ","); line[0] != '#' {
			sums = append(sums, strings.TrimSpace(fields[5]))
		}
	}
	return sums
}

// x264 codes 60 frames of a moving test picture with B-pyramids and an IDR frame every 20.
func x264(t *testing.T, name, parameters string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	ffmpeg(t, "-f", "lavfi", "-i", "testsrc2=size=176x144:rate=30", "-frames:v", "60", "-c:v", "libx264", "-threads", "1", "-pix_fmt", "yuv420p",
		"-x264-params", "keyint=20:min-keyint=20:scenecut=0:bframes=3:b-adapt=0:b-pyramid=normal:crf=20:"+parameters, path)
	return path
}
