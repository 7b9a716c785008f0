package source

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

func (c *Clip) openFile(ctx context.Context, spec Spec) error {
	file, length, err := openRegular(spec.Name)
	if err != nil {
		// The caller names the file already.
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return pathErr.Err
		}
		return err
	}
	c.files = append(c.files, file)
	start, err := io.ReadAll(io.LimitReader(file, 4096))
	if err != nil {
		return err
	}
	var stored *yuv.File
	switch {
	case bytes.HasPrefix(start, []byte(yuv.Signature)):
		stored, err = yuv.OpenY4M(ctx, file, length)
	case yuv.IsRawName(spec.Name):
		if stored, err = yuv.OpenRaw(file, length, spec.Name, spec.Size); err == nil {
			stored.FrameRate = cmp.Or(spec.FrameRate, defaultRate)
		}
	case !slices.ContainsFunc(start, isControl):
		// ffmpeg would draw text as pictures, or follow it as a playlist.
		return errors.New("it holds text, not video")
	default:
		return c.decode(ctx, spec)
	}
	if err != nil {
		return err
	}
	return c.useStored(stored, spec)
}

func isControl(b byte) bool { return b < ' ' && b != '\t' && b != '\n' && b != '\r' }

// openRegular looks before it opens, because opening a pipe can wait for ever.
func openRegular(path string) (file *os.File, length int64, err error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, 0, err
	case info.IsDir():
		return nil, 0, errors.New("it is a folder, not a video file")
	case !info.Mode().IsRegular():
		return nil, 0, errors.New("it is a pipe or a device, but every run must read the video again: save it to a file")
	case info.Size() == 0:
		return nil, 0, errors.New("the file is empty")
	}
	file, err = os.Open(path)
	return file, info.Size(), err
}

func (c *Clip) useStored(stored *yuv.File, spec Spec) error {
	rate := cmp.Or(stored.FrameRate, spec.FrameRate)
	if rate == (picture.FrameRate{}) {
		return errors.New("y4m header: the frame rate (F) is missing or zero: set fps")
	}
	if err := checkRate(rate); err != nil {
		return err
	}
	c.size, c.timeline = cmp.Or(spec.Size, stored.Format.Size), timeline{rate: rate, count: stored.Count}
	for _, warning := range stored.Warnings {
		c.warn(warning)
	}
	reader := stored.Reader(c.size)
	if reader.Converts() {
		return c.cache(reader)
	}
	c.frames = reader
	return nil
}

// decode has ffmpeg turn the file into a temporary raw one.
func (c *Clip) decode(ctx context.Context, spec Spec) error {
	file, err := c.createTemporary()
	if err != nil {
		return err
	}
	video, err := ffmpeg.Decode(ctx, ffmpeg.Request{Path: spec.Name, Size: spec.Size, Span: cmp.Or(spec.Span, sim.Never)}, file)
	if err != nil {
		return err
	}
	c.size, c.timeline = video.Size, timelineOf(video)
	c.frames = yuv.Packed(file, video.Size, len(video.Times)).Reader(video.Size)
	if video.Complaint != "" {
		c.warn("it may be damaged; ffmpeg says: " + video.Complaint)
	}
	rate := cmp.Or(spec.FrameRate, c.timeline.rate)
	if c.timeline.times != nil {
		c.warn(fmt.Sprintf("its frame rate varies; it is sampled at %v", rate))
	}
	return checkRate(rate)
}
