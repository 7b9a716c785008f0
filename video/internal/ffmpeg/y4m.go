package ffmpeg

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os/exec"
	"strings"

	"github.com/vidsim/vidsim/video/internal/yuv"
)

// A y4mProcess is a running ffmpeg that writes pictures as y4m.
type y4mProcess struct {
	command  *exec.Cmd
	cancel   context.CancelFunc
	pipe     io.ReadCloser
	output   *bufio.Reader
	messages lineWriter
}

// withTimingOption calls start with the name of the option that leaves frames' timing
// alone and, if ffmpeg does not know that, with its name before ffmpeg 5.1.
func withTimingOption[T any](start func(option string) (T, error)) (T, error) {
	result, err := start("-fps_mode")
	if err != nil && strings.Contains(err.Error(), "Unrecognized option 'fps_mode'") {
		return start("-vsync")
	}
	return result, err
}

// y4mOutput returns the arguments that write each frame once, through some filters.
func y4mOutput(filters, timingOption string) []string {
	return []string{
		"-map", "0:V:0", // the first video that is not cover art
		"-vf", filters, timingOption, "passthrough", "-f", "yuv4mpegpipe", "pipe:1",
	}
}

// startY4M hands each of ffmpeg's messages to take, from another goroutine. stdin may be nil.
func startY4M(ctx context.Context, arguments []string, stdin io.Reader, take func(line string)) (_ *y4mProcess, err error) {
	p := &y4mProcess{messages: lineWriter{take: take}}
	ctx, p.cancel = context.WithCancel(ctx)
	if p.command, err = newCommand(ctx, "error", arguments...); err == nil {
		err = p.start(stdin)
	}
	if err != nil {
		p.cancel()
		return nil, err
	}
	return p, nil
}

func (p *y4mProcess) start(stdin io.Reader) (err error) {
	p.command.Stdin, p.command.Stderr = stdin, &p.messages
	if p.pipe, err = p.command.StdoutPipe(); err == nil {
		err = p.command.Start()
	}
	if err != nil {
		return fmt.Errorf("starting ffmpeg: %w", err)
	}
	p.output = yuv.NewReader(p.pipe)
	return nil
}

// readHeader returns io.EOF if ffmpeg writes nothing.
func (p *y4mProcess) readHeader() (yuv.Header, error) {
	if _, err := p.output.Peek(1); err != nil {
		return yuv.Header{}, io.EOF
	}
	header, err := yuv.ReadHeader(p.output)
	if err != nil {
		return header, fmt.Errorf("as decoded by ffmpeg: %w", err)
	}
	return header, nil
}

// skipMarker reads up to the next frame's samples.
func (p *y4mProcess) skipMarker() error {
	_, err := p.output.ReadSlice('\n')
	return err
}

// stop ends ffmpeg early. It must still be waited for.
func (p *y4mProcess) stop() {
	p.cancel()
	p.pipe.Close() // also ends an ffmpeg that a wrapper script started
}

// wait returns how ffmpeg exited, once its last message has been taken.
func (p *y4mProcess) wait() error {
	defer p.cancel()
	err := p.command.Wait()
	p.messages.flush()
	return err
}
