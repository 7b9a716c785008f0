package h263file

import (
	"bytes"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

var kinds = []coded.FilterKind{coded.Requantize, coded.LowPass, coded.ColourReduction, coded.Monochrome}

func TestFFmpegAgreesOnFilteredStreams(t *testing.T) {
	t.Parallel()
	for name, stream := range map[string][]byte{
		"ours":                           encode(t, sliding(qcif, 12), 900e3, 6),
		"ffmpeg, DQUANT, some headers":   ffmpegEncode(t, "-b:v", "300k", "-scplx_mask", "0.5", "-lumi_mask", "0.3", "-ps", "300"),
		"ffmpeg, no GOB headers, coarse": ffmpegEncode(t, "-qscale:v", "20"),
	} {
		track := open(t, stream)
		frames := send(t, track, 200, coded.NoFilter, 0)
		if !bytes.Equal(join(frames), stream) {
			t.Errorf("%s: the payloads do not make up the file", name)
		}
		for _, kind := range kinds {
			frames = slices.Concat(frames, send(t, track, 200, kind, 0.7), send(t, track, 200, kind, 0))
		}
		ours, theirs := receive(t, qcif, frames), ffmpegDecode(t, join(frames))
		if len(theirs) != len(ours) || !slices.EqualFunc(ours, decodeWhole(t, join(frames)), videotest.SamePixels) {
			t.Fatalf("%s: ffmpeg gave %d pictures of %d, or decoding in pieces changed them", name, len(theirs), len(ours))
		}
		for n := range ours {
			for plane := range 3 {
				// Inverse transforms may round differently. A mean squared error of 1 is 48 dB.
				if got := videotest.PSNR(ours[n:n+1], theirs[n:], plane); got < 50 {
					t.Fatalf("%s: picture %d, plane %d is %.1f dB from ffmpeg's", name, n, plane, got)
				}
			}
		}
	}
}

func TestColourFiltersLeaveLuma(t *testing.T) {
	t.Parallel()
	for _, stream := range [][]byte{encode(t, sliding(qcif, 8), 900e3, 5), ffmpegEncode(t, "-b:v", "300k", "-scplx_mask", "0.5")} {
		track, whole, grey := open(t, stream), decodeWhole(t, stream), picture.New(qcif)
		reduced := receive(t, qcif, send(t, track, 1400, coded.ColourReduction, 0.9))
		monochrome := receive(t, qcif, send(t, track, 1400, coded.Monochrome, 2))
		for n, p := range whole {
			if !bytes.Equal(reduced[n].Y.Pixels, p.Y.Pixels) || videotest.SamePixels(reduced[n], p) {
				t.Errorf("frame %d: colour reduction must change chroma and nothing else", n)
			}
			if copy(grey.Y.Pixels, p.Y.Pixels); !videotest.SamePixels(monochrome[n], grey) {
				t.Errorf("frame %d: monochrome must be the same luma on grey", n)
			}
		}
	}
}

func TestFiltersMeetTheirTargets(t *testing.T) {
	t.Parallel()
	sources := foreman(t, 20)
	stream := encode(t, sources, 500e3, 10)
	track := open(t, stream)
	for _, c := range []struct {
		kind   coded.FilterKind
		plane  int
		shares []float64
	}{
		{coded.Requantize, 0, []float64{0.9, 0.7, 0.5, 0.3}},
		{coded.LowPass, 0, []float64{0.9, 0.7, 0.5, 0.3}},
		{coded.ColourReduction, 1, []float64{0.995, 0.98, 0.9}},
	} {
		if !bytes.Equal(join(send(t, track, 500, c.kind, 1)), stream) {
			t.Errorf("filter %d changed frames that fit", c.kind)
		}
		strongest, before := send(t, track, 500, c.kind, 0), videotest.PSNR(sources, decodeWhole(t, stream), c.plane)
		for _, share := range c.shares {
			frames := send(t, track, 500, c.kind, share)
			for n, payloads := range frames {
				got, target := Rebuild(nil, payloads), int(share*float64(track.Index().Frames[n].Size))
				if len(got) > target && !bytes.Equal(got, Rebuild(nil, strongest[n])) {
					t.Errorf("filter %d, frame %d: %d bytes for a target of %d, short of the greatest strength", c.kind, n, len(got), target)
				}
			}
			if got := float64(len(join(frames))) / float64(len(stream)); got < share-0.03 {
				t.Errorf("filter %d left %.3f of the stream, where %.3f was allowed", c.kind, got, share)
			}
			after := videotest.PSNR(sources, receive(t, qcif, frames), c.plane)
			if after >= before {
				t.Errorf("filter %d: %.2f dB at %v of the rate, but %.2f dB above that", c.kind, after, share, before)
			}
			before = after
		}
	}
}
