package ffmpeg

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// ErrMissing says that there is no ffmpeg to run.
var ErrMissing = errors.New("ffmpeg is not on the PATH")

// Installed reports whether there is an ffmpeg to run.
func Installed() bool {
	_, err := exec.LookPath("ffmpeg")
	return err == nil
}

// newCommand returns a command that reads no keys, and prints messages of the given level.
func newCommand(ctx context.Context, level string, arguments ...string) (*exec.Cmd, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return nil, ErrMissing
	}
	command := exec.CommandContext(ctx, program, append([]string{"-nostdin", "-hide_banner", "-nostats", "-loglevel", "repeat+" + level}, arguments...)...)
	command.WaitDelay = 5 * time.Second
	return command, nil
}

// fileInput returns the arguments that read a local file, whatever its name looks like.
func fileInput(path string) ([]string, error) {
	path, err := filepath.Abs(path)
	return []string{"-protocol_whitelist", "file", "-i", "file:" + path}, err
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

// failure explains why ffmpeg exited as it did.
func (c complaints) failure(ctx context.Context, exit error) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case strings.Contains(c.String(), "matches no streams"):
		return errors.New("it holds no video")
	}
	return fmt.Errorf("ffmpeg failed (%w): %s", exit, cmp.Or(c.String(), "it gave no reason"))
}

// run runs a command to its end, and hands each of its messages to take.
func run(command *exec.Cmd, output io.Writer, take func(line string)) error {
	messages := &lineWriter{take: take}
	command.Stdout, command.Stderr = output, messages
	err := command.Run()
	messages.flush()
	return err
}
