package stream

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

var defaultRate = picture.FrameRate{Frames: 30, Seconds: 1}

// A Spec names a stream.
type Spec struct {
	// Names has a file for each encoding or, with Encode, one clip as in source.Spec.
	Names []string
	// Reference is the video to score against, frame by frame. If empty, it is
	// the clip that was encoded, or else the undamaged decode of the largest encoding.
	Reference string
	// FrameRate replaces the file's own, and a trace's times, unless it is zero.
	FrameRate picture.FrameRate
	// Pattern gives the frame types of a terse trace.
	Pattern string
	// Encode, unless nil, makes the encodings from a clip.
	Encode *Encoding
}

func (s Spec) check() error {
	switch {
	case len(s.Names) == 0 || slices.Contains(s.Names, ""):
		return errors.New("the name of the stream is empty: give a file")
	case s.FrameRate != (picture.FrameRate{}):
		return yuv.CheckRate(s.FrameRate)
	}
	return nil
}

func isUsable(rate picture.FrameRate) bool { return yuv.CheckRate(rate) == nil }

// Open checks and indexes a stream. The context bounds Open alone.
func Open(ctx context.Context, spec Spec) (*Stream, error) {
	if err := cmp.Or(ctx.Err(), spec.check()); err != nil {
		return nil, err
	}
	s := new(Stream)
	if err := s.open(ctx, spec); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Stream) open(ctx context.Context, spec Spec) error {
	clip, err := s.openVersions(ctx, spec)
	if err != nil {
		return err
	}
	if spec.Pattern != "" && s.Codec() != Trace {
		return fmt.Errorf("%s: a pattern of frame types is only for a terse trace, and this is %v", s.best().name, s.Codec())
	}
	if err := s.checkAlike(spec.FrameRate); err != nil {
		return err
	}
	slices.SortStableFunc(s.versions, func(a, b *version) int { return cmp.Compare(a.bytes(), b.bytes()) })
	s.setTimes(spec.FrameRate)
	switch {
	case s.Codec() == Trace && spec.Reference != "":
		return fmt.Errorf("%s: a frame trace has no pictures to score against %s", s.best().name, spec.Reference)
	case s.Codec() == Trace:
		return nil
	case s.Codec() != H263 && !ffmpeg.Installed():
		s.warn(s.best().name, fmt.Sprintf("%v, so it cannot be decoded: the network results and decodable frames are reported, "+
			"but not PSNR, MSE, SSIM or the video shown, and the importance of frames is counted, not measured", ffmpeg.ErrMissing))
		return nil
	}
	if err := s.tryDecoder(ctx); err != nil {
		return err
	}
	return s.chooseReference(ctx, spec.Reference, clip)
}

// openVersions also returns the clip, if one was encoded.
func (s *Stream) openVersions(ctx context.Context, spec Spec) (*source.Clip, error) {
	if spec.Encode != nil {
		return s.encode(ctx, spec)
	}
	for _, name := range spec.Names {
		if err := s.openFile(ctx, name, spec); err != nil {
			return nil, named(name, err)
		}
	}
	return nil, nil
}

// checkAlike makes sure that a sender can switch among the encodings.
func (s *Stream) checkAlike(givenRate picture.FrameRate) error {
	first := s.versions[0]
	for _, v := range s.versions[1:] {
		differ := func(what, a, b string) error {
			return fmt.Errorf("the encodings differ in %s: %s is %s, and %s is %s", what, first.name, a, v.name, b)
		}
		size, otherSize := first.track.Index().Size, v.track.Index().Size
		rate, otherRate := cmp.Or(givenRate, first.rate, defaultRate), cmp.Or(givenRate, v.rate, defaultRate)
		switch {
		case v.codec != first.codec:
			return differ("codec", first.codec.String(), v.codec.String())
		case otherSize != size:
			return differ("size", size.String(), otherSize.String())
		case len(v.frames) != len(first.frames):
			return differ("length", fmt.Sprint(len(first.frames), " frames"), fmt.Sprint(len(v.frames), " frames"))
		case math.Abs(rate.PerSecond()/otherRate.PerSecond()-1) > 1e-4:
			return differ("frame rate", rate.String(), otherRate.String())
		}
	}
	for n := 1; n < s.Len(); n++ {
		if s.Switchable(n) {
			return nil
		}
	}
	if len(s.versions) > 1 {
		return fmt.Errorf("%s and the other encodings share no key frame after the first, so there is nowhere to switch: "+
			"encode them with one fixed key interval and no scene cuts", first.name)
	}
	return nil
}

func (s *Stream) setTimes(given picture.FrameRate) {
	best := s.best()
	s.rate = cmp.Or(given, best.rate)
	if times := best.track.Index().Times; times != nil && given == (picture.FrameRate{}) {
		last := times[len(times)-1]
		if mean := nearRate(float64(len(times)-1)/last.Seconds(), 0); s.rate == (picture.FrameRate{}) && isUsable(mean) {
			s.rate = mean
		}
		s.times = slices.Concat(times, []sim.Time{last + cmp.Or(s.rate, defaultRate).Start(1)})
	}
	if s.rate == (picture.FrameRate{}) {
		s.rate = defaultRate
		s.warn(best.name, fmt.Sprintf("it states no usable frame rate, so it is played at %v: set fps", s.rate))
	}
}
