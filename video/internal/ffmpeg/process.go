package ffmpeg

import (
	"context"
	"errors"
	"io"
	"os/exec"
	"path/filepath"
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

// run runs a command to its end, and hands each of its messages to take.
func run(command *exec.Cmd, output io.Writer, take func(line string)) error {
	messages := &lineWriter{take: take}
	command.Stdout, command.Stderr = output, messages
	err := command.Run()
	messages.flush()
	return err
}
