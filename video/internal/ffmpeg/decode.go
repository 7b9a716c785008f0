// Package ffmpeg runs the ffmpeg program to decode, copy and encode video.
package ffmpeg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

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
	input, err := fileInput(request.Path)
	if err != nil {
		return Video{}, err
	}
	from := func(input []string) (Video, error) {
		return withTimingOption(func(option string) (Video, error) {
			return decode(ctx, slices.Concat(input, y4mOutput(request.filters(), option)), request.Span, frames)
		})
	}
	// A %d in a picture's name would stand for other files. Only picture formats have the option that stops that.
	if strings.Contains(input[len(input)-1], "%") {
		video, err := from(slices.Concat([]string{"-pattern_type", "none"}, input))
		if err == nil || !strings.Contains(err.Error(), "Option pattern_type not found") {
			return video, err
		}
	}
	return from(input)
}

func (r Request) filters() string {
	return stampFilters + "," + scaleFilter(r.Size) + ":flags=lanczos:out_range=tv,format=yuv420p"
}

// scaleFilter keeps the video's own size in place of zero.
func scaleFilter(size picture.Size) string {
	if size == (picture.Size{}) {
		return "scale=iw:ih"
	}
	return fmt.Sprintf("scale=%d:%d", size.Width, size.Height)
}

func decode(ctx context.Context, arguments []string, span sim.Time, frames io.Writer) (Video, error) {
	messages := &log{span: span}
	process, err := startY4M(ctx, arguments, nil, messages.take)
	if err != nil {
		return Video{}, err
	}
	header, count, copyErr := copyFrames(process, frames, messages)
	if !errors.Is(copyErr, io.EOF) {
		process.stop()
	}
	switch exitErr := process.wait(); {
	case ctx.Err() != nil:
		return Video{}, ctx.Err()
	case copyErr != nil && !errors.Is(copyErr, io.EOF):
		return Video{}, copyErr
	case exitErr != nil && !messages.covers(count):
		return Video{}, messages.said.failure(ctx, exitErr)
	case count == 0:
		return Video{}, fmt.Errorf("ffmpeg found no frames in it: %s", messages.said.reason())
	}
	return messages.describe(header, count)
}

// copyFrames goes on until the span is covered, or returns io.EOF when
// ffmpeg's output ends first.
func copyFrames(process *y4mProcess, frames io.Writer, messages *log) (header yuv.Header, count int, err error) {
	if header, err = process.readHeader(); err != nil {
		return header, 0, err
	}
	for ; !messages.covers(count); count++ {
		if err := process.skipMarker(); err != nil {
			return header, count, err
		}
		if _, err := io.CopyN(frames, process.output, header.Format.FrameBytes()); err != nil {
			return header, count, err
		}
	}
	return header, count, nil
}
