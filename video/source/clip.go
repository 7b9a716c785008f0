// Package source supplies the pictures that a video flow sends: generated
// clips, y4m and raw I420 files, and anything else that ffmpeg can read. It
// also writes y4m.
package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/files"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source/internal/scene"
)

const builtinPrefix = "builtin:"

// defaultRate is the rate of built-in clips, and of raw files unless told.
var defaultRate = picture.FrameRate{Frames: scene.FramesPerSecond, Seconds: 1}

// A Spec names a clip and the form in which it is wanted. Equal Specs give
// equal pictures, so a campaign can use them as map keys and open each once.
type Spec struct {
	// Name is "builtin:talk", "builtin:pan", "builtin:action" or a file's path.
	Name string
	// Size is the size to scale to; zero keeps the clip's own. It is also the
	// stored size of a raw file whose name gives none.
	Size picture.Size
	// FrameRate is the rate to sample at; zero keeps the clip's own. A file
	// that records no rate is taken to have this one.
	FrameRate picture.FrameRate
	// Span is how much will be read, so that no more is decoded; zero means all.
	Span sim.Time
}

func (s Spec) check() error {
	if s.Size != (picture.Size{}) {
		if err := yuv.CheckSize(s.Size); err != nil {
			return err
		}
	}
	if s.Span < 0 {
		return fmt.Errorf("the span to read, %v, is negative", s.Span)
	}
	if s.FrameRate != (picture.FrameRate{}) {
		return yuv.CheckRate(s.FrameRate)
	}
	return nil
}

// frames are the pictures of a clip at their final size, counted as stored.
// Read fills at least the visible pixels, and is safe for concurrent use.
type frames interface {
	Read(frame int, into *picture.Picture) error
}

// A Clip is an endless series of pictures of one size at one rate.
type Clip struct {
	name     string
	size     picture.Size
	rate     picture.FrameRate
	frames   frames
	timeline timeline
	warnings []string
	files    files.Set
}

// Open checks a clip and makes it ready to read. Only a file that needs ffmpeg
// is decoded now; other frames are made when first read. The context bounds
// Open alone.
func Open(ctx context.Context, spec Spec) (*Clip, error) {
	if spec.Name == "" {
		return nil, errors.New("the name of the video is empty: give a file, or a built-in clip such as builtin:talk")
	}
	c := &Clip{name: spec.Name}
	if err := c.open(ctx, spec); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", spec.Name, err), c.Close())
	}
	c.rate = cmp.Or(spec.FrameRate, c.timeline.rate)
	return c, nil
}

func (c *Clip) open(ctx context.Context, spec Spec) error {
	if err := cmp.Or(ctx.Err(), spec.check()); err != nil {
		return err
	}
	if name, ok := strings.CutPrefix(strings.ToLower(spec.Name), builtinPrefix); ok {
		return c.openBuiltin(name, spec.Size)
	}
	return c.openFile(ctx, spec)
}

func (c *Clip) openBuiltin(name string, size picture.Size) error {
	c.size, c.timeline = cmp.Or(size, scene.OwnSize), timeline{rate: defaultRate, count: scene.Frames}
	film, ok := scene.New(name, c.size)
	if !ok {
		return fmt.Errorf("no such built-in clip: use %s%s", builtinPrefix, strings.Join(scene.Names(), ", "+builtinPrefix))
	}
	return c.cache(film)
}

// Size returns the size of the pictures that Read gives.
func (c *Clip) Size() picture.Size { return c.size }

// FrameRate returns the rate at which Read counts frames.
func (c *Clip) FrameRate() picture.FrameRate { return c.rate }

// Read fills and pads a picture of the clip's size with frame n, counting from
// zero: the stored frame nearest in time, with the clip looped. It may be
// called in any order and from many goroutines.
func (c *Clip) Read(n int, into *picture.Picture) error {
	if into.Size() != c.size {
		return fmt.Errorf("%s: cannot read a %v frame into a %v picture", c.name, c.size, into.Size())
	}
	frame, err := c.timeline.nearest(n, c.rate)
	if err == nil {
		err = c.frames.Read(frame, into)
	}
	if err != nil {
		return fmt.Errorf("%s: frame %d: %w", c.name, n, err)
	}
	into.Pad()
	return nil
}

// Warnings returns what a user should know about the file, such as a cut-off
// last frame that was left out. Each names the file.
func (c *Clip) Warnings() []string { return slices.Clone(c.warnings) }

func (c *Clip) warn(text string) { c.warnings = append(c.warnings, c.name+": "+text) }

// Close releases the clip's files and removes temporary ones.
func (c *Clip) Close() error { return c.files.Close() }
