package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	// printFilters print each frame's time stamp to stderr, since y4m has no place for it. Only
	// frames that carry some metadata are printed. With stampFilters it is in microseconds.
	printFilters = `metadata=mode=add:key=vidsim:value=1,metadata=mode=print:key=vidsim:direct=1:file='pipe\:2'`
	stampFilters = `settb=1/1000000,` + printFilters
	stampTrailer = "vidsim=1"

	maxComplaints = 4
	maxLineBytes  = 4096
)

var (
	stamp = regexp.MustCompile(`frame:\d+ +pts:(\S+) +pts_time:\S+$`)
	// address differs from run to run, and tells a user nothing.
	address = regexp.MustCompile(` @ (0x)?[0-9a-fA-F]+\]`)
)

// sortMessage takes a line from an ffmpeg with printFilters for a frame's time stamp, for a complaint, or for neither.
func sortMessage(line string, stamped func(stamp string), said *complaints) {
	switch match := stamp.FindStringSubmatch(line); {
	case match != nil:
		stamped(match[1])
	case strings.HasSuffix(line, stampTrailer):
	case strings.Contains(line, "non monotonically increasing dts"): // The muxer objects to frames closer than the declared rate, yet writes them.
	default:
		said.add(line)
	}
}

// A lineWriter hands on whole lines, trimmed, and without the addresses in them.
type lineWriter struct {
	take func(line string)
	line []byte
}

func (w *lineWriter) Write(text []byte) (int, error) {
	for piece := range bytes.Lines(text) {
		w.line = append(w.line, piece[:min(len(piece), maxLineBytes-len(w.line))]...)
		if piece[len(piece)-1] == '\n' {
			w.flush()
		}
	}
	return len(text), nil
}

func (w *lineWriter) flush() {
	line := strings.TrimSpace(string(w.line))
	w.line = w.line[:0]
	if strings.Contains(line, " @ ") {
		line = address.ReplaceAllString(line, "]")
	}
	if line != "" {
		w.take(line)
	}
}

// complaints are the last few different ones, since the fatal one comes last.
type complaints []string

func (c *complaints) add(line string) {
	if !slices.Contains(*c, line) {
		*c = append((*c)[max(0, len(*c)+1-maxComplaints):], line)
	}
}

func (c complaints) String() string { return strings.Join(c, "; ") }

func (c complaints) reason() string { return cmp.Or(c.String(), "it gave no reason") }

// failure explains why ffmpeg exited as it did.
func (c complaints) failure(ctx context.Context, exit error) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case strings.Contains(c.String(), "matches no streams"):
		return errors.New("it holds no video")
	}
	return fmt.Errorf("ffmpeg failed (%w): %s", exit, c.reason())
}
