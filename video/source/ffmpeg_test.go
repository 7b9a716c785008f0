package source

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
)

// numberedMovie codes numbered frames without loss.
func numberedMovie(t *testing.T, rate string, count int) string {
	return convert(t, save(t, "a.y4m", numbered(rate, count)), "a.mkv", "-c:v ffv1")
}

// timedMovie has frame N, filled with N, at the milliseconds that a formula gives.
func timedMovie(t *testing.T, count int, formula string) string {
	return convert(t, save(t, "a.y4m", numbered("F1000:1", count)), "a.mkv", "-c:v ffv1 -vf setpts='"+formula+"'")
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// Its first timestamp is not zero, which makes ffmpeg double a frame by default.
func TestForemanGivesEachFrameOnce(t *testing.T) {
	t.Parallel()
	clip := open(t, Spec{Name: simtest.Shared(t, "video/foreman_cif.mp4"), Size: sized(176, 144)})
	reference := open(t, Spec{Name: simtest.Clip(t, "foreman", "176x144")})
	if clip.timeline.count != 300 || clip.FrameRate() != fps(30) || !bytes.Equal(packed(t, clip, 302), packed(t, reference, 302)) {
		t.Errorf("%d frames at %v, or other pixels than ffmpeg's", clip.timeline.count, clip.FrameRate())
	}
	warned(t, clip, "")
}

func TestRoundedTimestampsAreNoVariableRate(t *testing.T) {
	clip := open(t, Spec{Name: numberedMovie(t, "F30000:1001", 60)})
	if got := clip.FrameRate(); got != (picture.FrameRate{Frames: 30000, Seconds: 1001}) {
		t.Errorf("rate %v", got)
	}
	warned(t, clip, "")
}

func TestOnlyTheSpanIsDecoded(t *testing.T) {
	t.Parallel()
	path := numberedMovie(t, "F30:1", 90)
	clip := open(t, Spec{Name: path, FrameRate: fps(10), Span: sim.Second / 2})
	shows(t, clip, 0, 3, 6, 9, 12, 15)
	if err := clip.Read(6, picture.New(clip.Size())); !errors.Is(err, errPastSpan) {
		t.Errorf("reading past the span gives %v", err)
	}
	for _, span := range []sim.Time{3 * sim.Second, 60 * sim.Second} {
		shows(t, open(t, Spec{Name: path, FrameRate: fps(1), Span: span}), 0, 30, 60, 0)
	}
}

func TestVariableRateIsSampledByTime(t *testing.T) {
	t.Parallel()
	// Frames at 0, 100, 200, 300, 720, 820, 920 and 1020 ms.
	path := timedMovie(t, 8, "100*N+320*gte(N,4)")
	clip := open(t, Spec{Name: path})
	if clip.FrameRate() != fps(10) {
		t.Errorf("rate %v", clip.FrameRate())
	}
	warned(t, clip, "frame rate varies")
	shows(t, clip, 0, 1, 2, 3, 3, 3, 4, 4, 5, 6, 7, 0, 1, 2, 3)
	shows(t, open(t, Spec{Name: path, FrameRate: fps(5)}), 0, 2, 3, 4, 5, 7, 1)
	// A span that ends in the gap is not the end of the file.
	shows(t, open(t, Spec{Name: path, FrameRate: fps(10), Span: 650 * sim.Millisecond}), 0, 1, 2, 3, 3, 3, 4)
}

func TestJitterDoublesAndDropsNothing(t *testing.T) {
	clip := open(t, Spec{Name: timedMovie(t, 9, "40*N+7*sin(2*N)")})
	shows(t, clip, 0, 1, 2, 3, 4, 5, 6, 7, 8, 0)
}

func TestRotatedVideoIsTurnedUpright(t *testing.T) {
	t.Parallel()
	flat := convert(t, record(t, open(t, Spec{Name: "builtin:talk", Size: sized(48, 32)}), 2), "a.mp4", "-c:v mpeg4")
	// ffmpeg's options for setting the track's matrix change between versions.
	movie := contentOf(t, flat)
	matrix := movie[bytes.LastIndex(movie, []byte("tkhd"))+44:]
	copy(matrix, "\x00\x00\x00\x00"+"\x00\x01\x00\x00"+"\x00\x00\x00\x00"+"\xff\xff\x00\x00"+"\x00\x00\x00\x00")
	clip := open(t, Spec{Name: save(t, "phone.mp4", string(movie))})
	if clip.Size() != sized(32, 48) || !bytes.Equal(packed(t, clip, 2), ffmpegI420(t, flat, "transpose=clock")) {
		t.Errorf("size %v, or not turned clockwise", clip.Size())
	}
}

func TestNamesAreNeverOptionsOrURLs(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows forbids these names")
	}
	movie := contentOf(t, numberedMovie(t, "F30:1", 2))
	t.Chdir(t.TempDir())
	for _, name := range []string{"-version", "pipe:0", "concat:a|b.mkv", "it's 100%d; $é [1].mkv", "not really.y4m"} {
		if err := os.WriteFile(name, movie, 0o600); err != nil {
			t.Fatal(err)
		}
		shows(t, open(t, Spec{Name: name}), 0, 1, 0)
	}
}

func TestPictureNamesAreNeverPatterns(t *testing.T) {
	still := contentOf(t, convert(t, save(t, "a.y4m", numbered("F30:1", 1)), "a.png", ""))
	if got := open(t, Spec{Name: save(t, "100%done.png", string(still))}).Size(); got != sized(16, 16) {
		t.Errorf("size %v", got)
	}
}

func TestFFmpegComplaintsArePassedOn(t *testing.T) {
	t.Parallel()
	movie := contentOf(t, numberedMovie(t, "F30:1", 90))
	warned(t, open(t, Spec{Name: save(t, "cut.mkv", string(movie[:len(movie)*3/4]))}), "ended prematurely")
	refused(t, Spec{Name: save(t, "junk.mp4", "\x00\x01 junk")}, "Invalid data found")
	sound := filepath.Join(t.TempDir(), "sound.wav")
	runFFmpeg(t, "-f", "lavfi", "-i", "sine=d=0.1", sound)
	refused(t, Spec{Name: sound}, "it holds no video")
}

func TestOnlyOtherFormatsNeedFFmpeg(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	refused(t, Spec{Name: save(t, "a.mp4", "\x00\x01")}, "needs ffmpeg")
	shows(t, open(t, Spec{Name: save(t, "a.y4m", numbered("F30:1", 2)), Size: sized(5, 40)}), 0, 1)
}

// standIn puts a shell script in ffmpeg's place.
func standIn(t *testing.T, script string) {
	if runtime.GOOS == "windows" {
		t.Skip("needs a shell")
	}
	t.Setenv("PATH", filepath.Dir(save(t, "ffmpeg", "#!/bin/sh\n"+script)))
}

func TestFFmpegWithoutFPSMode(t *testing.T) {
	path := numberedMovie(t, "F30:1", 2)
	standIn(t, fmt.Sprintf(`case "$*" in *-fps_mode*) echo "Unrecognized option 'fps_mode'." >&2; exit 1;; esac
		exec '%s' "$@"`, simtest.Tool(t, "ffmpeg")))
	shows(t, open(t, Spec{Name: path}), 0, 1, 0)
}

func TestMisbehavingFFmpeg(t *testing.T) {
	const frame = `printf 'YUV4MPEG2 W2 H2 F30:1\nFRAME\nabcdUV';`
	for script, cause := range map[string]string{
		"":                                   "no frames",
		frame:                                "1 frames but the times of 0",
		frame + "printf crashed >&2; exit 3": "(exit status 3): crashed",
		"printf '%s\\n' 1 2 3 4 5 fatal >&2; exit 1": "fatal",
		"while echo nonsense; do :; done":            "first word",
	} {
		standIn(t, script)
		refused(t, Spec{Name: save(t, "a.mp4", "\x00\x01")}, cause)
	}
}
