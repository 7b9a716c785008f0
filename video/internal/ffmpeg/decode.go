// Package ffmpeg runs the ffmpeg program to decode, copy and encode video, and
// looks after the files that go to it and come from it.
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
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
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
	call := invocation{Request: request, program: program, timingOption: "-fps_mode", literalName: strings.Contains(request.Path, "%")}
	for {
		video, err := call.run(ctx, frames)
		if err == nil || !call.adapt(err.Error()) {
			return video, err
		}
	}
}

// An invocation is one way to put a request to ffmpeg.
type invocation struct {
	Request
	program      string
	timingOption string
	literalName  bool // stops %d in a picture's name from standing for other files
}

// adapt drops an option that ffmpeg refused, and reports whether there was one.
func (v *invocation) adapt(complaint string) bool {
	switch {
	case v.timingOption != "-vsync" && strings.Contains(complaint, "Unrecognized option 'fps_mode'"):
		v.timingOption = "-vsync" // its name before ffmpeg 5.1
	case v.literalName && strings.Contains(complaint, "Option pattern_type not found"):
		v.literalName = false // only picture formats have patterns
	default:
		return false
	}
	return true
}

func (v *invocation) arguments() []string {
	size := "iw:ih"
	if v.Size != (picture.Size{}) {
		size = fmt.Sprintf("%d:%d", v.Size.Width, v.Size.Height)
	}
	arguments := []string{"-nostdin", "-hide_banner", "-loglevel", "repeat+error"}
	if v.literalName {
		arguments = append(arguments, "-pattern_type", "none")
	}
	return append(arguments,
		"-protocol_whitelist", "file", "-i", "file:"+v.Path,
		"-map", "0:V:0", // the first video that is not cover art
		"-vf", stampFilters+",scale="+size+":flags=lanczos:out_range=tv,format=yuv420p",
		v.timingOption, "passthrough", "-f", "yuv4mpegpipe", "pipe:1")
}

func (v *invocation) run(ctx context.Context, frames io.Writer) (Video, error) {
	running, stop := context.WithCancel(ctx)
	defer stop()
	messages := &log{span: v.Span}
	command := exec.CommandContext(running, v.program, v.arguments()...)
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
	messages.endLine()
	switch {
	case ctx.Err() != nil:
		return Video{}, ctx.Err()
	case copyErr != nil && !errors.Is(copyErr, io.EOF):
		return Video{}, copyErr
	case count == 0 && strings.Contains(messages.complaint(), "matches no streams"):
		return Video{}, errors.New("it holds no video")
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
