package stream

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/vidsim/vidsim/video/internal/ffmpeg"
	"github.com/vidsim/vidsim/video/picture"
)

var (
	containedCodecs = map[string]Codec{"h264": H264, "mpeg4": MPEG4}
	ffmpegCodecs    = map[Codec]ffmpeg.Codec{H264: ffmpeg.H264, MPEG4: ffmpeg.MPEG4}
)

func (s *Stream) openContainer(ctx context.Context, name string, givenRate picture.FrameRate) error {
	listing, err := ffmpeg.List(ctx, name)
	if errors.Is(err, ffmpeg.ErrMissing) {
		return fmt.Errorf("it is not bare H.264, H.263 or a frame trace, so reading it needs ffmpeg, but %w", err)
	} else if err != nil {
		return err
	}
	codec, ok := containedCodecs[listing.Codec]
	if !ok {
		return fmt.Errorf("its video is %s, not H.264 or MPEG-4 Visual: %s", listing.Codec, encodeAdvice)
	}
	file, err := s.fillTemporary(func(w io.Writer) error { return ffmpeg.Extract(ctx, name, ffmpegCodecs[codec], w) })
	if err != nil {
		return err
	}
	if err := s.addElementary(name, codec, file, listing.Size); err != nil {
		return err
	}
	v := s.versions[len(s.versions)-1]
	v.rotated = listing.Rotated
	if listing.Hidden > 0 {
		s.warn(name, fmt.Sprintf("its edit list hides %d frames, which are sent and shown all the same", listing.Hidden))
	}
	rate, steady := containerRate(listing, len(v.frames))
	if isUsable(rate) {
		v.rate = rate
		if !steady && givenRate == (picture.FrameRate{}) {
			s.warn(name, fmt.Sprintf("its frame rate varies; its frames are sent evenly at the mean rate, %v", rate))
		}
	}
	return nil
}

// containerRate believes the declared rate if every packet lies nearest to its
// own beat. Otherwise it returns the mean, which keeps the length and bit rate.
func containerRate(listing *ffmpeg.Listing, frames int) (rate picture.FrameRate, steady bool) {
	times := listing.Times
	declared := nearRate(listing.Declared, 0.0051)
	if len(times) == 1 {
		return declared, true
	}
	// There are more packets than frames where each field has its own.
	packetsPerFrame := max(1, math.Round(float64(len(times))/float64(frames)))
	mean := nearRate(float64(len(times)-1)/packetsPerFrame/(times[len(times)-1]-times[0]), 0.0051)
	for _, rate := range []picture.FrameRate{declared, mean} {
		if isUsable(rate) && keepsBeat(times, rate.PerSecond()*packetsPerFrame) {
			return rate, true
		}
	}
	return mean, false
}

func keepsBeat(times []float64, perSecond float64) bool {
	for n, at := range times {
		if math.Abs((at-times[0])*perSecond-float64(n)) >= 0.5 {
			return false
		}
	}
	return true
}

// nearRate returns a whole or a television rate if one is within the tolerance,
// else the nearest thousandth, and zero for nonsense.
func nearRate(perSecond, tolerance float64) picture.FrameRate {
	if !(perSecond > 0 && perSecond < 1e6) {
		return picture.FrameRate{}
	}
	whole := int(math.Round(perSecond))
	for _, rate := range []picture.FrameRate{{Frames: whole, Seconds: 1}, {Frames: 1000 * whole, Seconds: 1001}} {
		if math.Abs(rate.PerSecond()-perSecond) <= tolerance {
			return rate
		}
	}
	return picture.FrameRate{Frames: int(math.Round(1000 * perSecond)), Seconds: 1000}
}
