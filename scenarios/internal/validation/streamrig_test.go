package validation

import (
	"bytes"
	"fmt"
	"hash/crc32"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

// A streamed is one case of a scenario, and the files that it kept.
type streamed struct {
	t *testing.T
	*results.Case
	folder string
}

func runStream(t *testing.T, keep string, settings ...string) streamed {
	t.Helper()
	return runKeeping(t, "testdata/stream.toml", keep, settings...)
}

// runKeeping takes settings of the flow, or of any path that starts with a slash.
func runKeeping(t *testing.T, scenario, keep string, settings ...string) streamed {
	t.Helper()
	out := ""
	if keep != "" {
		out = t.TempDir()
	}
	summary := run(t, scenario, scenarios.Options{Set: streamSettings(settings)}, scenarios.RunOptions{Out: out, Keep: strings.Fields(keep)})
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

func (s streamed) rows(file string) []row { return readSheet(s.t, s.folder, file) }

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

func (s streamed) of(flow, metric string) float64 {
	s.t.Helper()
	return defined(s.t, s.Flow, flow, metric).Mean
}

func (s streamed) offered(link string) float64 {
	s.t.Helper()
	return defined(s.t, s.Link, link, "offered").Mean
}

// runLive turns the flow of testdata/stream.toml into a small call.
func runLive(t *testing.T, keep string, settings ...string) streamed {
	t.Helper()
	return runStream(t, keep, append([]string{"kind=video", "size=64x48", "rate=150kbps", "/duration=4s", "packing=1"}, settings...)...)
}
