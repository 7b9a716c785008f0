package validation

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/sim/simtest"
)

// A streamed is one run of testdata/stream.toml, and the files that it kept.
type streamed struct {
	t *testing.T
	*results.Case
	folder string
}

// runStream takes settings of the flow, or of any path that starts with a slash.
func runStream(t *testing.T, keep string, settings ...string) streamed {
	t.Helper()
	out := ""
	if keep != "" {
		out = t.TempDir()
	}
	summary := run(t, "testdata/stream.toml", scenarios.Options{Set: streamSettings(settings)}, scenarios.RunOptions{Out: out, Keep: strings.Fields(keep)})
	return streamed{t, &summary.Cases[0], filepath.Join(out, "runs", "default", "1")}
}

func streamSettings(settings []string) (full []string) {
	for _, setting := range settings {
		path, absolute := strings.CutPrefix(setting, "/")
		if !absolute {
			path = "flows.call." + setting
		}
		full = append(full, path)
	}
	return full
}

func (s streamed) metric(name string) float64 {
	s.t.Helper()
	return callMetric(s.t, s.Case, name).Mean
}

func (s streamed) rows(file string) []row { return readRows(s.t, readFile(s.t, s.folder, file), ',') }

// packets returns those from the sender, in the order they were sent.
func (s streamed) packets() []row {
	rows := slices.DeleteFunc(s.rows("packets.csv"), func(r row) bool { return r["kind"] == "report" || r["kind"] == "request" })
	slices.SortFunc(rows, func(a, b row) int { return int(a.number("sequence") - b.number("sequence")) })
	return rows
}

// sentFrames returns the rows of frames.csv in sending order.
func (s streamed) sentFrames() []row {
	rows := s.rows("call.frames.csv")
	slices.SortFunc(rows, func(a, b row) int { return int(a.number("order") - b.number("order")) })
	return rows
}

// shown returns what pictureSums would for the kept video, without the cost of starting ffmpeg.
func (s streamed) shown() (sums []string) {
	const marker = len("FRAME\n")
	header, frames, _ := bytes.Cut(readFile(s.t, s.folder, "call.y4m"), []byte("\n"))
	var width, height int
	if _, err := fmt.Sscanf(string(header), "YUV4MPEG2 W%d H%d", &width, &height); err != nil {
		s.t.Fatal(err)
	}
	for frame := range slices.Chunk(frames, marker+width*height*3/2) {
		sums = append(sums, fmt.Sprintf("%08x", crc32.ChecksumIEEE(frame[marker:])))
	}
	return sums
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

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// gopTrace writes an Arizona State trace of IBBPBBPBBPBB at 30 fps, and returns the settings that send it.
// Its frames have 5, 2 and 1 packets, and come to 419.2 kbit/s with headers.
func gopTrace(t *testing.T, gops int) []string {
	var text strings.Builder
	for n := range 12*gops + 1 {
		bytes := 600
		if n%12 == 0 {
			bytes = 7000
		} else if n%3 == 0 {
			bytes = 2800
		}
		fmt.Fprintf(&text, "%d 35\n", 8*bytes)
	}
	return []string{"source=" + writeFile(t, "terse", text.String()), "pattern=IBBPBBPBBPBB", "fps=30"}
}

// filmMetric returns a metric of the examples' stream.
func filmMetric(t *testing.T, c *results.Case, metric string) results.Statistic {
	t.Helper()
	statistic, err := c.Flow("film", metric)
	if err != nil {
		t.Fatal(err)
	}
	return statistic
}
