package source

import (
	"strings"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

func TestRawSizeComesFromTheName(t *testing.T) {
	for name, want := range map[string]picture.Size{
		"foreman_qcif.yuv": sized(176, 144), "Foreman_CIF.YUV": sized(352, 288), "a-sqcif-30.i420": sized(128, 96),
		"city_4cif.yuv": sized(704, 576), "carphone.qcif": sized(176, 144), "park_720p50.yuv": sized(1280, 720),
		"pacific_64x48_30.yuv": sized(64, 48), "bus_cif_352x288_420p.yuv": sized(352, 288),
	} {
		frame := strings.Repeat("a", want.Width*want.Height*3/2)
		clip := open(t, Spec{Name: save(t, name, frame+strings.ToUpper(frame))})
		if clip.Size() != want || clip.FrameRate() != fps(30) {
			t.Errorf("%s: %v at %v", name, clip.Size(), clip.FrameRate())
		}
		shows(t, clip, 'a', 'A', 'a')
	}
}

func TestRawTakesSizeAndRateFromTheSpec(t *testing.T) {
	const frames = "abcUUVV" + "defWWXX"
	clip := open(t, Spec{Name: save(t, "clip.yuv", frames), Size: sized(3, 1), FrameRate: fps(10)})
	if got := string(packed(t, clip, 2)); got != frames || clip.FrameRate() != fps(10) {
		t.Errorf("got %q at %v", got, clip.FrameRate())
	}
}

func TestRawIsScaledFromTheSizeInItsName(t *testing.T) {
	clip := open(t, Spec{Name: save(t, "clip_2x2.yuv", "acegUV"), Size: sized(1, 1)})
	if got := string(packed(t, clip, 1)); got != "dUV" {
		t.Errorf("got %q", got)
	}
}

func TestBadRaw(t *testing.T) {
	for name, cause := range map[string]string{
		"clip.yuv": "set size", "clip_qcif.yuv": "does not fit", "clip_4x2.yuv": "18 bytes are 1 frames of 12 bytes and 6 left over",
		"clip_cif_2x2.yuv": "two sizes", "clip_99999x2.yuv": "out of range",
		"clip_2x2_444.yuv": "must be 8-bit I420", "clip_2x2_10bit.yuv": "must be 8-bit I420",
		"clip_2x2_yuv420p10le.yuv": "must be 8-bit I420", "clip_2x2_nv12.yuv": "must be 8-bit I420",
	} {
		refused(t, Spec{Name: save(t, name, strings.Repeat("a", 18))}, cause)
	}
}
