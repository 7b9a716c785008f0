package ffmpeg

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/yuv"
)

const (
	// stampFilters print each frame's time in microseconds to stderr, since y4m
	// has no place for it. Only frames that carry some metadata are printed.
	stampFilters = `settb=1/1000000,` + printFilters
	printFilters = `metadata=mode=add:key=vidsim:value=1,metadata=mode=print:key=vidsim:direct=1:file='pipe\:2'`
	stampTrailer = "vidsim=1"

	maxComplaints = 4
	maxLineBytes  = 4096
)

var (
	stamp = regexp.MustCompile(`frame:\d+ +pts:(\S+) +pts_time:\S+$`)
	// address differs from run to run, and tells a user nothing.
	address = regexp.MustCompile(` @ (0x)?[0-9a-fA-F]+\]`)
)

// A log sorts what ffmpeg writes to stderr into frame times and complaints.
// While ffmpeg runs, other goroutines may call only covers.
type log struct {
	span       sim.Time
	line       []byte
	latest     sim.Time // the last time as ffmpeg gave it
	times      []sim.Time
	needed     atomic.Int64 // frames that cover the span, once known
	complaints []string
}

func (l *log) Write(text []byte) (int, error) {
	for piece := range bytes.Lines(text) {
		l.line = append(l.line, piece[:min(len(piece), maxLineBytes-len(l.line))]...)
		if piece[len(piece)-1] == '\n' {
			l.endLine()
		}
	}
	return len(text), nil
}

func (l *log) endLine() {
	line := strings.TrimSpace(string(l.line))
	l.line = l.line[:0]
	if l.needed.Load() > 0 {
		return
	}
	if match := stamp.FindStringSubmatch(line); match != nil {
		l.addFrame(match[1])
		return
	}
	line = address.ReplaceAllString(line, "]")
	// The muxer objects to frames closer than the declared rate, yet writes them.
	harmless := line == "" || strings.HasSuffix(line, stampTrailer) || strings.Contains(line, "non monotonically increasing dts")
	if !harmless && len(l.complaints) < maxComplaints && !slices.Contains(l.complaints, line) {
		l.complaints = append(l.complaints, line)
	}
}

func (l *log) addFrame(microseconds string) {
	given := l.latest
	if n, err := strconv.ParseInt(microseconds, 10, 50); err == nil {
		given = sim.Time(n) * sim.Microsecond
	}
	at := sim.Time(0)
	if n := len(l.times); n > 0 {
		step := given - l.latest
		// Where the clock stalls or restarts, frames go on at the last pace.
		if step <= 0 {
			step = max(sim.Microsecond, l.times[n-1]-l.times[max(0, n-2)])
		}
		at = l.times[n-1] + step
	}
	l.latest, l.times = given, append(l.times, at)
	if at >= l.span {
		l.needed.Store(int64(len(l.times)))
	}
}

// covers reports whether the first count frames are known to cover the span.
func (l *log) covers(count int) bool {
	needed := l.needed.Load()
	return needed > 0 && int64(count) >= needed
}

func (l *log) complaint() string {
	return cmp.Or(strings.Join(l.complaints, "; "), "it gave no reason")
}

func (l *log) describe(header yuv.Header, count int) (Video, error) {
	partial := l.covers(count)
	if !partial && len(l.times) != count {
		return Video{}, fmt.Errorf("ffmpeg gave %d frames but the times of %d: convert the file to y4m", count, len(l.times))
	}
	return Video{
		Size: header.Format.Size, FrameRate: header.FrameRate, Times: l.times, Partial: partial,
		Complaint: strings.Join(l.complaints, "; "),
	}, nil
}
