package stream

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
	"github.com/vidsim/vidsim/video/stream/internal/h263file"
)

const (
	minEncodingRate, maxEncodingRate sim.Rate = 1e3, 1e9
	maxBFrames                                = 16 // x264's limit
	maxEncodedFrames                          = 5_000_000
)

// An Encoding says how to make a stream from a clip.
type Encoding struct {
	Codec Codec // H264 or H263
	// Rates has that of each encoding's coded video.
	Rates []sim.Rate
	// Size is the size to scale to; zero keeps the clip's own.
	Size picture.Size
	// Span is the length of one pass. The clip is looped to fill it.
	Span sim.Time
	// KeyInterval is in frames; zero means a second's worth.
	KeyInterval int
	// BFrames between other frames, and Slices in each frame, are for H.264 alone.
	BFrames, Slices int
}

func (e *Encoding) check() error {
	switch {
	case e.Codec != H264 && e.Codec != H263:
		return fmt.Errorf("it can be encoded as H.264 or H.263, not as %v", e.Codec)
	case len(e.Rates) == 0:
		return errors.New("encoding it needs at least one rate")
	case !(slices.Min(e.Rates) >= minEncodingRate && slices.Max(e.Rates) <= maxEncodingRate):
		return fmt.Errorf("each rate to encode at must be from %v to %v", minEncodingRate, maxEncodingRate)
	case e.Span <= 0:
		return fmt.Errorf("the span to encode, %v, must be positive", e.Span)
	case min(e.KeyInterval, e.BFrames, e.Slices) < 0:
		return errors.New("the key interval and the numbers of B-frames and slices cannot be negative")
	case e.BFrames > maxBFrames:
		return fmt.Errorf("at most %d B-frames can follow each other, not %d", maxBFrames, e.BFrames)
	case e.Codec == H263 && (e.BFrames > 0 || e.Slices > 1):
		return errors.New("only H.264 has B-frames and slices: vidsim's H.263 has none")
	}
	return nil
}

// checkFit refuses what an encoder would refuse obscurely, or change without a word.
func (e *Encoding) checkFit(size picture.Size) error {
	rows := (size.Height + picture.Block - 1) / picture.Block
	switch {
	case e.Codec == H263 && (size.Width%4 != 0 || size.Height%4 != 0):
		return fmt.Errorf("stored H.263 needs a width and height that are multiples of 4, not %v: set size", size)
	case e.Codec != H264:
	case size.Width%2 != 0 || size.Height%2 != 0:
		return fmt.Errorf("H.264 needs an even width and height, not %v: set size", size)
	case e.Slices > rows:
		return fmt.Errorf("a %v picture has room for %d slices, not %d", size, rows, e.Slices)
	}
	return nil
}

// encode makes the encodings, and returns the clip that they were made from.
func (s *Stream) encode(ctx context.Context, spec Spec) (*source.Clip, error) {
	name, settings := spec.Names[0], *spec.Encode
	if len(spec.Names) > 1 {
		return nil, fmt.Errorf("encode takes one clip, not %d files", len(spec.Names))
	}
	if err := settings.check(); err != nil {
		return nil, named(name, err)
	}
	clip, err := source.Open(ctx, source.Spec{Name: name, Size: settings.Size, FrameRate: spec.FrameRate, Span: settings.Span})
	if err != nil {
		return nil, err
	}
	s.files.Add(clip)
	s.warnings = append(s.warnings, clip.Warnings()...)
	if err := settings.checkFit(clip.Size()); err != nil {
		return nil, named(name, err)
	}
	if frames := clip.FrameRate().Count(settings.Span); frames > maxEncodedFrames {
		return nil, named(name, fmt.Errorf("%v of it are %d frames to encode, more than the limit of %d; encode a shorter file, and send that with loop = true",
			settings.Span, frames, maxEncodedFrames))
	}
	settings.KeyInterval = cmp.Or(settings.KeyInterval, max(1, int(math.Round(clip.FrameRate().PerSecond()))))
	for _, rate := range settings.Rates {
		label := fmt.Sprintf("%s at %v", name, rate)
		file, err := s.fillTemporary(func(w io.Writer) error { return settings.write(ctx, w, clip, rate) })
		if err == nil {
			err = s.addElementary(label, settings.Codec, file, clip.Size())
		}
		if err != nil {
			return nil, named(label, err)
		}
		s.versions[len(s.versions)-1].rate = clip.FrameRate()
	}
	return clip, nil
}

func (e *Encoding) write(ctx context.Context, w io.Writer, clip *source.Clip, rate sim.Rate) error {
	count := clip.FrameRate().Count(e.Span)
	if e.Codec == H263 {
		return h263file.Encode(ctx, w, clip, h263file.Settings{Rate: rate, Frames: count, KeyInterval: e.KeyInterval})
	}
	y4m := newY4MReader(clip, count)
	err := ffmpeg.X264{Rate: rate, KeyInterval: e.KeyInterval, BFrames: e.BFrames, Slices: max(1, e.Slices)}.Encode(ctx, y4m, w)
	return cmp.Or(y4m.err, err)
}

// A y4mReader gives the first frames of a clip as a y4m stream.
type y4mReader struct {
	clip        *source.Clip
	next, count int
	picture     *picture.Picture
	writer      *source.Writer
	pending     bytes.Buffer
	err         error
}

func newY4MReader(clip *source.Clip, count int) *y4mReader {
	r := &y4mReader{clip: clip, count: count, picture: picture.New(clip.Size())}
	r.writer = source.NewWriter(&r.pending, clip.Size(), clip.FrameRate())
	return r
}

func (r *y4mReader) Read(into []byte) (int, error) {
	if r.pending.Len() == 0 && r.next < r.count {
		if r.err = r.clip.Read(r.next, r.picture); r.err == nil {
			r.err = r.writer.Write(r.picture)
		}
		if r.next++; r.err != nil {
			return 0, r.err
		}
	}
	return r.pending.Read(into)
}
