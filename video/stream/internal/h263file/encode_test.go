package h263file

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

func TestEncodeHoldsItsRateAndKeyFrames(t *testing.T) {
	t.Parallel()
	sources, worse := foreman(t, 60), 0.0
	for _, s := range []Settings{{Rate: 64e3}, {Rate: 200e3, KeyInterval: 12}, {Rate: 1500e3, KeyInterval: 1}} {
		stream := encode(t, sources, s.Rate, s.KeyInterval)
		if got := sim.Size(len(stream)).Over(2 * sim.Second); !(math.Abs(float64(got/s.Rate)-1) <= 0.05) {
			t.Errorf("%+v: the rate is %v", s, got)
		}
		track := open(t, stream)
		if index := track.Index(); index.FrameRate != fps || len(index.Warnings) > 0 {
			t.Errorf("%+v: %v frames a second, with warnings %q", s, index.FrameRate, index.Warnings)
		}
		for n, frame := range track.Index().Frames {
			if want := n == 0 || s.KeyInterval != 0 && n%s.KeyInterval == 0; frame.Key != want || (frame.Type == coded.I) != want {
				t.Errorf("%+v: frame %d is %+v", s, n, frame)
			}
		}
		whole := decodeWhole(t, stream)
		quality := videotest.PSNR(sources, whole, 0)
		if quality < max(worse, 26) {
			t.Errorf("%+v: only %.1f dB", s, quality)
		}
		if worse = quality; s.KeyInterval > 0 && !slices.EqualFunc(receive(t, qcif, send(t, track, 1400, coded.NoFilter, 0)[24:]), whole[24:], videotest.SamePixels) {
			t.Errorf("%+v: a key frame depends on what came before", s)
		}
	}
}

func TestEncodeReportsFaults(t *testing.T) {
	clip := memoryClip{sliding(qcif, 1), fps}
	for _, s := range []Settings{{Frames: 1}, {Rate: sim.Rate(math.NaN()), Frames: 1}, {Rate: 1e5}, {Rate: 1e5, Frames: 1, KeyInterval: -1}, {Rate: 1e5, Frames: 2}} {
		if Encode(t.Context(), io.Discard, clip, s) == nil {
			t.Errorf("%+v gave no error", s)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Encode(ctx, io.Discard, clip, Settings{Rate: 1e5, Frames: 1}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled encoding gave %v", err)
	}
}
