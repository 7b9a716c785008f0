package h263

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os/exec"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

// checkAgreement compares two decodings of one stream in each plane. They can
// differ only by their inverse transforms.
func checkAgreement(t *testing.T, sources, ours, theirs []*picture.Picture) {
	t.Helper()
	if len(ours) != len(sources) || len(theirs) != len(sources) {
		t.Fatalf("of %d pictures we have %d and ffmpeg has %d", len(sources), len(ours), len(theirs))
	}
	for plane, name := range []string{"Y", "Cb", "Cr"} {
		our, their, between := videotest.PSNR(sources, ours, plane), videotest.PSNR(sources, theirs, plane), videotest.PSNR(ours, theirs, plane)
		t.Logf("%s: ours %.3f dB, ffmpeg's %.3f dB, between them %.1f dB", name, our, their, between)
		if !(math.Abs(our-their) <= 0.2) || between < 48 {
			t.Errorf("the decoders disagree on %s", name)
		}
	}
}

func TestFFmpegDecodesOurStreams(t *testing.T) {
	foreman := simtest.Clip(t, "foreman", qcif.String())
	for i, c := range []struct {
		name          string
		width, height int
		rate          picture.FrameRate
		frames        int
		halfPixel     bool
		choose        policy
	}{
		{"long", 176, 144, fps, 300, true, plainInter(4)},
		{"long integer", 176, 144, fps, 300, false, plainInter(8)},
		{"random modes", 176, 144, picture.FrameRate{Frames: 15, Seconds: 1}, 60, true, randomChoices(1)},
		{"finest", 176, 144, picture.FrameRate{Frames: 60, Seconds: 1}, 10, true, plainInter(1)},
		{"sub-QCIF", 128, 96, picture.FrameRate{Frames: 10, Seconds: 1}, 20, false, randomChoices(2)},
		{"CIF", 352, 288, picture.FrameRate{Frames: 30000, Seconds: 1001}, 20, true, randomChoices(3)},
		{"4CIF", 704, 576, fps, 4, true, randomChoices(4)},
		{"16CIF", 1408, 1152, fps, 3, true, randomChoices(5)},
		{"custom", 200, 148, picture.FrameRate{Frames: 25, Seconds: 1}, 40, true, plainInter(6)},
		{"custom integer", 200, 148, picture.FrameRate{Frames: 24000, Seconds: 1001}, 20, false, randomChoices(6)},
		{"odd", 173, 99, picture.FrameRate{Frames: 15, Seconds: 2}, 20, true, randomChoices(7)},
		{"smallest", 16, 16, picture.FrameRate{Frames: 1, Seconds: 1}, 20, true, randomChoices(8)},
		{"25 GOBs", 32, 400, fps, 10, true, randomChoices(9)},
		{"720p", 1280, 720, picture.FrameRate{Frames: 50, Seconds: 1}, 4, true, randomChoices(10)},
		{"short last GOB", 64, 1090, fps, 10, true, randomChoices(11)},
		{"widest", 2048, 36, fps, 5, true, randomChoices(12)},
	} {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			layout := mustLayout(t, picture.Size{Width: c.width, Height: c.height})
			sources := scaled(t, foreman, layout.Size, c.frames)
			config := Config{Layout: layout, FrameRate: c.rate, HalfPixel: c.halfPixel, Optimize: i%2 == 0}
			coded := encode(t, config, sources, 8, c.choose)
			checkAgreement(t, sources, coded.reconstructions, ffmpegDecode(t, coded.stream(), layout.CodedSize(), c.rate))
		})
	}
}

func TestWeDecodeFFmpegStreams(t *testing.T) {
	foreman := simtest.Clip(t, "foreman", qcif.String())
	for _, c := range []struct {
		width, height, frames int
		options               string
	}{
		{176, 144, 300, "-c:v h263 -qscale:v 4 -g 600"},
		{176, 144, 60, "-c:v h263 -qscale:v 7 -g 12 -ps 1"},
		{176, 144, 10, "-c:v h263 -qscale:v 1 -qmin 1 -mbd rd"},
		{176, 144, 60, "-c:v h263 -b:v 200k -lumi_mask 0.3 -scplx_mask 0.5 -p_mask 0.3"},
		{352, 288, 20, "-c:v h263 -b:v 600k -scplx_mask 0.5 -ps 500 -mbd rd -trellis 1"},
		{704, 576, 5, "-c:v h263 -qscale:v 10 -ps 1"},
		{704, 576, 5, "-c:v h263 -qscale:v 31"},
		{200, 148, 30, "-c:v h263p -qscale:v 5 -ps 1 -flags +bitexact -vf setsar=7/3"},
	} {
		size := picture.Size{Width: c.width, Height: c.height}
		t.Run(fmt.Sprint(size, " ", c.options), func(t *testing.T) {
			t.Parallel()
			sources := scaled(t, foreman, size, c.frames)
			stream := ffmpegEncode(t, sources, strings.Fields(c.options)...)
			checkAgreement(t, sources, decodeStream(t, stream), ffmpegDecode(t, stream, size, fps))
		})
	}
}

func TestAnnexesAreRefusedByName(t *testing.T) {
	sources := moving(qcif, 2, 1)
	for options, annex := range map[string]string{
		"-c:v h263 -obmc 1":               "Annex F",
		"-c:v h263p -umv 1":               "Annex D",
		"-c:v h263p -flags +aic":          "Annex I",
		"-c:v h263p -flags +loop":         "Annex J",
		"-c:v h263p -structured_slices 1": "Annex K",
		"-c:v h263p -aiv 1":               "Annex S",
	} {
		_, _, err := new(Parser).Parse(ffmpegEncode(t, sources, strings.Fields(options)...))
		if !errors.Is(err, ErrUnsupported) || !strings.Contains(err.Error(), annex) {
			t.Errorf("%s: got %v, want an error that names %s", options, err, annex)
		}
	}
}

func TestFFmpegReadsTheCustomClock(t *testing.T) {
	layout := mustLayout(t, picture.Size{Width: 64, Height: 48})
	for rate, want := range map[picture.FrameRate]string{
		{Frames: 25, Seconds: 1}:       "25/1",
		{Frames: 60, Seconds: 1}:       "60/1",
		{Frames: 24000, Seconds: 1001}: "24000/1001",
		{Frames: 10, Seconds: 1}:       "20/1", // no clock is slower than 14.2 Hz
	} {
		probe := exec.Command(simtest.Tool(t, "ffprobe"), "-v", "warning", "-f", "h263",
			"-show_entries", "stream=width,height,r_frame_rate", "-of", "csv=p=0", "-")
		probe.Stdin = bytes.NewReader(encode(t, Config{Layout: layout, FrameRate: rate, HalfPixel: true}, moving(layout.Size, 4, 1), 2, plainInter(2)).stream())
		output, err := probe.CombinedOutput()
		if got := strings.TrimSpace(string(output)); err != nil || got != "64,48,"+want {
			t.Errorf("at %v ffprobe says %q (%v), want a rate of %s", rate, got, err, want)
		}
	}
}
