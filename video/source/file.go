package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

func (c *Clip) openFile(ctx context.Context, spec Spec) error {
	file, err := c.files.Open(spec.Name)
	if err != nil {
		return err
	}
	switch {
	case yuv.Holds(file):
	case file.IsText():
		return errors.New("it holds text, not video")
	default:
		return c.decode(ctx, spec)
	}
	stored, err := yuv.Open(ctx, file, spec.Size, cmp.Or(spec.FrameRate, defaultRate))
	if err != nil {
		return err
	}
	return c.useStored(stored, spec)
}

func (c *Clip) useStored(stored *yuv.File, spec Spec) error {
	rate := cmp.Or(stored.FrameRate, spec.FrameRate)
	if rate == (picture.FrameRate{}) {
		return errors.New("y4m header: the frame rate (F) is missing or zero: set fps")
	}
	if err := yuv.CheckRate(rate); err != nil {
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
	file, err := c.files.CreateTemporary()
	if err != nil {
		return err
	}
	video, err := ffmpeg.Decode(ctx, ffmpeg.Request{Path: spec.Name, Size: spec.Size, Span: cmp.Or(spec.Span, sim.Never)}, file)
	if errors.Is(err, ffmpeg.ErrMissing) {
		return errors.New("it is neither y4m nor raw I420, so reading it needs ffmpeg, which is not on the PATH: install ffmpeg, or convert the file to y4m")
	} else if err != nil {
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
	return yuv.CheckRate(rate)
}
