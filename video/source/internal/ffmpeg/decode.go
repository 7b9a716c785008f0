// Package ffmpeg decodes video files by running the ffmpeg program.
package ffmpeg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source/internal/yuv"
)

// A Request says what to decode.
type Request struct {
	Path string
	Size picture.Size // zero: the video's own, once upright
	Span sim.Time     // stop with the first frame at or after this time
}

// A Video describes the frames that were decoded.
type Video struct {
	Size      picture.Size
	FrameRate picture.FrameRate // as declared, which Times may belie
	Times     []sim.Time        // of each frame, rising from zero
	Partial   bool              // decoding stopped at the end of the span
	Complaint string            // what ffmpeg said about damage that it got past
}

// Decode writes each frame of a file once, upright, as packed I420. A few more
// frames than the Video lists may follow.
func Decode(ctx context.Context, request Request, frames io.Writer) (Video, error) {
	program, err := exec.LookPath("ffmpeg")
	if err != nil {
		return Video{}, errors.New("it is neither y4m nor raw I420, so reading it needs ffmpeg, which is not on the PATH: install ffmpeg, or convert the file to y4m")
	}
	if request.Path, err = filepath.Abs(request.Path); err != nil {
		return Video{}, err
	}
	video, err := run(ctx, program, request, "-fps_mode", frames)
	if err != nil && strings.Contains(err.Error(), "Unrecognized option 'fps_mode'") {
		// The option had another name before ffmpeg 5.1.
		return run(ctx, program, request, "-vsync", frames)
	}
	return video, err
}

func (r Request) arguments(timingOption string) []string {
	size := "iw:ih"
	if r.Size != (picture.Size{}) {
		size = fmt.Sprintf("%d:%d", r.Size.Width, r.Size.Height)
	}
	filters := stampFilters + ",scale=" + size + ":flags=lanczos:out_range=tv,format=yuv420p"
	return []string{
		"-nostdin", "-hide_banner", "-loglevel", "repeat+error",
		"-protocol_whitelist", "file", "-i", "file:" + r.Path,
		"-map", "0:V:0", // the first video that is not cover art
		"-vf", filters, timingOption, "passthrough", "-f", "yuv4mpegpipe", "pipe:1",
	}
}

func run(ctx context.Context, program string, request Request, timingOption string, frames io.Writer) (Video, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	messages := &log{span: request.Span}
	command := exec.CommandContext(running, program, request.arguments(timingOption)...)
	command.Stderr, command.WaitDelay = messages, 5*time.Second
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return Video{}, fmt.Errorf("starting ffmpeg: %w", err)
	}
	header, count, copyErr := copyFrames(output, frames, messages)
	if !errors.Is(copyErr, io.EOF) {
		stop()
		output.Close() // also ends an ffmpeg that a wrapper script started
	}
	exitErr := command.Wait()
	switch {
	case ctx.Err() != nil:
		return Video{}, ctx.Err()
	case copyErr != nil && !errors.Is(copyErr, io.EOF):
		return Video{}, copyErr
	case exitErr != nil && !messages.covers(count):
		return Video{}, fmt.Errorf("ffmpeg could not read it (%w): %s", exitErr, messages.complaint())
	case count == 0:
		return Video{}, fmt.Errorf("ffmpeg found no frames in it: %s", messages.complaint())
	}
	return messages.describe(header, count)
}

// copyFrames goes on until the span is covered, or returns io.EOF when
// ffmpeg's output ends first.
func copyFrames(output io.Reader, frames io.Writer, messages *log) (header yuv.Header, count int, err error) {
	stream := yuv.NewReader(output)
	if _, err := stream.Peek(1); err != nil {
		return header, 0, err
	}
	if header, err = yuv.ReadHeader(stream); err != nil {
		return header, 0, fmt.Errorf("as decoded by ffmpeg: %w", err)
	}
	for ; !messages.covers(count); count++ {
		if _, err := stream.ReadSlice('\n'); err != nil {
			return header, count, err
		}
		if _, err := io.CopyN(frames, stream, header.Format.FrameBytes()); err != nil {
			return header, count, err
		}
	}
	return header, count, nil
}
