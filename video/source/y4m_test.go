package source

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
)

func TestY4MForms(t *testing.T) {
	const plain = "FRAME\nabcdUV"
	for _, c := range []struct{ tags, frame, want string }{
		{"", plain, "abcdUV"},
		{"C420", plain, "abcdUV"},
		{"C420jpeg Ip A1:1", plain, "abcdUV"},
		{"C420mpeg2 XYSCSS=444", plain, "abcdUV"},
		{"C420paldv XCOLORRANGE=FULL", plain, "abcdUV"},
		{" X" + strings.Repeat("long", 3000) + "  I?\r", plain, "abcdUV"},
		{"", "FRAME Ip X" + strings.Repeat("long", 100) + "\nabcdUV", "abcdUV"},
		{"C422", "FRAME\nabcd" + "AC" + "XZ", "abcdBY"},
		{"C411", "FRAME\nabcd" + "AC" + "XZ", "abcdBY"},
		{"C444", "FRAME\nabcd" + "ACEG" + "TVXZ", "abcdDW"},
		{"XYSCSS=444", "FRAME\nabcd" + "ACEG" + "TVXZ", "abcdDW"},
		{"C444alpha", "FRAME\nabcd" + "ACEG" + "TVXZ" + "....", "abcdDW"},
		{"Cmono", "FRAME\nabcd", "abcd\x80\x80"},
		{"Cmono16", "FRAME\n\x00a\x7fb\x80b\xff\xff", "abc\xff\x80\x80"},
		// Black, white, the largest value, one to round up, neutral and zero.
		{"C420p10", "FRAME\n\x40\x00\xac\x03\xff\x03\x43\x00\x00\x02\x00\x00", "\x10\xeb\xff\x11\x80\x00"},
	} {
		clip := open(t, Spec{Name: save(t, "misnamed.yuv", "YUV4MPEG2 W2 H2 F30000:1001 "+c.tags+"\n"+c.frame+c.frame)})
		if got := string(packed(t, clip, 2)); got != c.want+c.want {
			t.Errorf("%.30q: got %q, want %q twice", c.tags, got, c.want)
		}
		if got := clip.FrameRate(); got != (picture.FrameRate{Frames: 30000, Seconds: 1001}) {
			t.Errorf("%.30q: rate %v", c.tags, got)
		}
		warned(t, clip, "")
	}
}

// ffmpeg dithers and works in fixed point, so converted samples may be one off.
func TestY4MFormsMatchFFmpeg(t *testing.T) {
	t.Parallel()
	original := record(t, open(t, Spec{Name: "builtin:talk"}), 2)
	for _, c := range []struct {
		format, size string
		tolerance    float64
	}{
		{"yuv420p", "75x51", 0}, {"yuv422p", "75x51", 0.3}, {"yuv444p", "75x51", 0.3}, {"yuv411p", "76x52", 0.3},
		{"yuv420p10le", "76x51", 0.6}, {"yuv422p10le", "76x52", 0.6}, {"yuv444p12le", "75x51", 0.6},
	} {
		path := convert(t, original, "form.y4m", fmt.Sprintf("-s %s -pix_fmt %s -strict -1", c.size, c.format))
		want := ffmpegI420(t, path, "scale=flags=lanczos+accurate_rnd")
		if got := rmsError(t, packed(t, open(t, Spec{Name: path}), 2), want); got > c.tolerance {
			t.Errorf("%s at %s differs from ffmpeg by %.2f levels", c.format, c.size, got)
		}
	}
}

func TestScalingMatchesFFmpegLanczos(t *testing.T) {
	t.Parallel()
	original := convert(t, simtest.Shared(t, "video/foreman_cif.mp4"), "foreman.y4m", "-frames:v 2")
	for _, size := range []picture.Size{sized(176, 144), sized(101, 75), sized(352, 100), sized(32, 24), sized(640, 360)} {
		want := ffmpegI420(t, original, fmt.Sprintf("scale=%v:flags=lanczos+accurate_rnd", size))
		got := rmsError(t, packed(t, open(t, Spec{Name: original, Size: size}), 2), want)
		t.Logf("%v: %.3f levels", size, got)
		if got > 0.3 {
			t.Errorf("%v differs from ffmpeg by %.2f levels", size, got)
		}
	}
}

func TestCutOffLastFrameIsLeftOut(t *testing.T) {
	whole := numbered("F30:1", 3)
	for _, missing := range []int{1, 384, 385, 389} {
		clip := open(t, Spec{Name: save(t, "cut.y4m", whole[:len(whole)-missing])})
		warned(t, clip, fmt.Sprintf("cut.y4m: the last frame is cut off after %d bytes", 390-missing))
		shows(t, clip, 0, 1, 0)
	}
}

func TestInterlacedY4MWarns(t *testing.T) {
	warned(t, open(t, Spec{Name: save(t, "fields.y4m", numbered("F25:1 It", 1))}), "interlaced")
}

func TestY4MWithoutRateTakesTheOneGiven(t *testing.T) {
	shows(t, open(t, Spec{Name: save(t, "a.y4m", numbered("F0:0", 3)), FrameRate: fps(5)}), 0, 1, 2, 0)
}

func TestBadY4M(t *testing.T) {
	const frame = "\nFRAME\nabcdUV"
	for content, cause := range map[string]string{
		"":                                                 "ends inside it",
		"x W2 H2 F1:1" + frame:                             "first word",
		" W2 F1:1" + frame:                                 "height (H) is missing",
		" W0 H2 F1:1" + frame:                              "0x2 is out of range",
		" W8193 H2 F1:1" + frame:                           "from 1 to 8192",
		" W-2 H2 F1:1" + frame:                             "whole numbers",
		" W99999999999999999999 H2 F1:1" + frame:           "whole numbers",
		" W8192 H8192 F1:1" + frame:                        "no whole frame",
		" W2 H2 F1:1" + frame[:6]:                          "no whole frame",
		" W2 H2" + frame:                                   "set fps",
		" W2 H2 F0:0" + frame:                              "set fps",
		" W2 H2 F30:0" + frame:                             "two positive numbers",
		" W2 H2 F29.97" + frame:                            "two positive numbers",
		" W2 H2 F2000000000:1" + frame:                     "out of range",
		" W2 H2 F1:2000000000" + frame:                     "out of range",
		" W2 H2 F1:1 Crgb" + frame:                         `unknown colour format "rgb"`,
		" W2 H2 F1:1 C420p99" + frame:                      "unknown colour format",
		" W2 H2 F1:1" + frame + "extra" + frame:            "frame 1, byte 33: expected FRAME",
		" X" + strings.Repeat("x", 70000) + frame:          "header: longer than",
		" W2 H2 F1:1\nFRAME " + strings.Repeat("x", 70000): "FRAME line is longer",
	} {
		refused(t, Spec{Name: save(t, "bad.y4m", "YUV4MPEG2"+content)}, cause)
	}
}

func TestFileThatShrinksIsAnError(t *testing.T) {
	for _, size := range []picture.Size{sized(16, 16), sized(8, 8)} {
		path := save(t, "a.y4m", numbered("F30:1", 2))
		clip := open(t, Spec{Name: path, Size: size})
		if err := os.Truncate(path, 500); err != nil {
			t.Fatal(err)
		}
		if err := clip.Read(1, picture.New(size)); err == nil || !strings.Contains(err.Error(), "become shorter") {
			t.Errorf("%v: got error %v", size, err)
		}
	}
}

func TestFFmpegReadsWhatIsWritten(t *testing.T) {
	clip := open(t, Spec{Name: "builtin:talk", Size: sized(37, 21), FrameRate: picture.FrameRate{Frames: 15000, Seconds: 1001}})
	path := record(t, clip, 3)
	if !bytes.Equal(ffmpegI420(t, path, "null"), packed(t, clip, 3)) {
		t.Error("ffmpeg reads other pixels")
	}
	if got := runFFmpeg(t, "-i", path, "-f", "yuv4mpegpipe", "-"); !bytes.HasPrefix(got, []byte("YUV4MPEG2 W37 H21 F15000:1001 ")) {
		t.Errorf("ffmpeg reads the header as %.40q", got)
	}
}

func TestWriterErrors(t *testing.T) {
	reader, closed := io.Pipe()
	reader.Close()
	if NewWriter(closed, sized(2, 2), fps(1)).Write(picture.New(sized(2, 2))) == nil {
		t.Error("a failed write went unreported")
	}
	if NewWriter(io.Discard, sized(2, 2), fps(1)).Write(picture.New(sized(4, 2))) == nil {
		t.Error("a picture of another size was written")
	}
}
