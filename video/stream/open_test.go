package stream

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/picture"
)

func TestBadFilesAreNamed(t *testing.T) {
	t.Parallel()
	bare := makeFile(t, "a.264", pyramid)
	made := makeFiles(t, moving+" -f lavfi -i sine=d=0.1", "a.y4m -an", "a.mpg -an -c:v mpeg2video", "a.wav",
		"late.mp4 -an"+asPyramid, "early.mp4 -an -movflags +faststart"+asPyramid, "a.mkv -an"+asPyramid, "b.264 -an -c:v libx264 -bf 0")
	cut := func(path string) string {
		data := readFile(t, path)
		return writeFile(t, filepath.Base(path), data[:len(data)*6/10])
	}
	for path, words := range map[string][]string{
		filepath.Join(t.TempDir(), "absent.264"):       nil,
		"builtin:talk":                                 {"encode"},
		writeFile(t, "empty.264", nil):                 {"empty"},
		writeFile(t, "list.m3u8", []byte("#EXTM3U\n")): {"text"},
		writeFile(t, "noise.bin", []byte{1, 2, 3, 4}):  {"ffmpeg failed"},
		made[0]:      {"uncompressed", "encode"},
		made[1]:      {"mpeg2video", "encode", "video flow"},
		made[2]:      {"no video"},
		cut(made[3]): {"cut off"},
		cut(made[4]): {"cut off"},
		cut(made[5]): {"cut off"},
	} {
		wantRefusal(t, specOf(path), append(words, path)...)
	}
	data := readFile(t, made[6])
	wantWords(t, warnings(mustOpen(t, specOf(writeFile(t, "cut.264", data[:len(data)-60])))), "cut.264", "cut off")
	wantRefusal(t, Spec{Names: []string{bare}, Pattern: "IPP"}, "terse")
}

func TestEncodingsMustBeAlike(t *testing.T) {
	t.Parallel()
	first := makeFile(t, "a.264", pyramid)
	made := makeFiles(t, moving, "b.264 -s 64x48"+asPyramid, "b.264 -frames:v 24"+asPyramid, "b.mp4 -c:v mpeg4", "b.264"+asPyramid+":keyint=13")
	for other, words := range map[string][]string{
		made[0]: {"size", "176x144", "64x48"},
		made[1]: {"length", "48", "24"},
		makeFile(t, "b.mp4", "-r 25 -i FILE", first): {"frame rate", "30 fps", "25 fps"},
		made[2]: {"codec", "H.264", "MPEG-4"},
		made[3]: {"no key frame"},
	} {
		wantRefusal(t, specOf(first, other), words...)
	}
}

func TestReferenceIsMatchedByCount(t *testing.T) {
	t.Parallel()
	stream := makeFile(t, "a.264", pyramid)
	made := makeFiles(t, moving+" -vsync passthrough", "a.y4m", "a.yuv", "uneven.mkv -vf setpts=N*N/30/TB -c:v ffv1",
		"b_64x48.yuv -s 64x48", "b.mp4 -s 64x48", "c.y4m -frames:v 47", "c.mp4 -frames:v 47")
	want := slices.Repeat(sumsOf(t, readFile(t, made[0])), 2)
	for _, reference := range made[:3] {
		s := mustOpen(t, scored(stream, reference))
		if !slices.Equal(watch(t, s, 2*s.Len(), channel{}).referenceSums, want) {
			t.Errorf("%s gives other pictures", reference)
		}
	}
	for _, name := range made[3:5] {
		wantRefusal(t, scored(stream, name), name, "64x48", "176x144")
	}
	for _, name := range made[5:] {
		wantRefusal(t, scored(stream, name), name, "47 frames", "48")
	}
}

func TestLosslessStreamsEqualTheirSourceInAnyFormat(t *testing.T) {
	for _, format := range []string{"yuv422p10le", "yuvj444p", "yuv420p10le -vf scale=out_range=pc -color_range pc"} {
		t.Run(format, func(t *testing.T) {
			t.Parallel()
			y4m := makeFile(t, "a.y4m", moving+" -frames:v 3 -strict -1 -pix_fmt "+format)
			stream := makeFile(t, "a.264", "-i FILE -c:v libx264 -qp 0", y4m)
			for _, reference := range []string{"", y4m} {
				if v := watch(t, mustOpen(t, scored(stream, reference)), 3, channel{}); total(v.errors) != 0 {
					t.Errorf("against %q the errors are %v", reference, v.errors)
				}
			}
		})
	}
}

func TestReferenceTakesTheStreamsRange(t *testing.T) {
	t.Parallel()
	limited := makeFile(t, "limited.y4m", moving+" -frames:v 3 -color_range tv")
	full := makeFile(t, "full.y4m", "-i FILE -pix_fmt yuvj420p", limited)
	for source, reference := range map[string]string{limited: full, full: limited} {
		s := mustOpen(t, scored(makeFile(t, "a.264", "-i FILE -c:v libx264 -qp 0", source), reference))
		// Rounding twice moves a sample by at most one.
		if v := watch(t, s, 3, channel{}); slices.Max(v.errors) > 1 {
			t.Errorf("against %s the errors are %v", reference, v.errors)
		}
	}
}

func TestRotationLeavesScoresAlone(t *testing.T) {
	t.Parallel()
	upright := makeFile(t, "upright.mp4", moving+" -frames:v 3 -c:v libx264 -qp 0")
	tagged := func(degrees string) string {
		return makeFile(t, "tagged.mp4", "-i FILE -c copy -metadata:s:v rotate="+degrees, upright)
	}
	turned := makeFiles(t, moving, "a.y4m -frames:v 3", "a.264 -frames:v 3 -qp 0 -vf hflip,vflip",
		"a.y4m -frames:v 3 -vf transpose=cclock", "a.264 -frames:v 3 -qp 0 -vf transpose=cclock")
	if slices.Equal(sumsOf(t, readFile(t, turned[0])), ownDecode(t, tagged("180"))) {
		t.Skip("this ffmpeg ignores the rotate tag")
	}
	for _, spec := range []Spec{
		scored(tagged("180"), turned[0]),
		scored(turned[1], tagged("180")),
		scored(tagged("90"), turned[2]),
		scored(turned[3], tagged("90")),
	} {
		if v := watch(t, mustOpen(t, spec), 3, channel{}); !slices.Equal(v.sums, v.referenceSums) {
			t.Errorf("%v has errors %v", spec, v.errors)
		}
	}
}

func TestContainersGiveTheFrameRate(t *testing.T) {
	t.Parallel()
	television := picture.FrameRate{Frames: 30000, Seconds: 1001}
	for _, name := range makeFiles(t, "-f lavfi -i testsrc2=s=64x48:r=30000/1001:d=1", "a.mkv -c:v libx264", "a.avi -c:v libx264") {
		s := mustOpen(t, specOf(name))
		if s.FrameRate() != television || len(s.Warnings()) > 0 {
			t.Errorf("%s has %v and warnings %q", name, s.FrameRate(), s.Warnings())
		}
	}
	// Eleven frames, at the squares of 0 to 10 thirtieths of a second.
	s := mustOpen(t, specOf(makeFile(t, "a.mkv", moving+" -frames:v 11 -vf setpts=N*N/30/TB -vsync passthrough -c:v libx264")))
	wantWords(t, warnings(s), "varies", "3 fps")
	simtest.Tool(t, "ffmpeg")
	wantWords(t, warnings(mustOpen(t, specOf(simtest.Shared(t, "traces/h264/BA_MW_D.264")))), "30 fps", "set fps")
}

const testTrace = "1 H 900 1 0.000\n2 P 100 1 0.030\n3 P 100 1 0.030\n4 I 800 1 0.120\n5 P 100 1 0.160\n"

func TestTraceKeepsItsTimes(t *testing.T) {
	t.Setenv("PATH", "")
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(testTrace)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	for _, text := range []string{testTrace, "\uFEFF" + testTrace, string(wide)} {
		s := mustOpen(t, specOf(writeFile(t, "st", []byte(text))))
		pass := 160*sim.Millisecond + s.FrameRate().Start(1)
		if s.Viewable() || s.Start(5) != pass || s.Start(13) != 2*pass+120*sim.Millisecond || s.Frame(0, 13).Display != 13 {
			t.Errorf("frames 5 and 13 start at %v and %v", s.Start(5), s.Start(13))
		}
		for span := sim.Time(0); span < 3*pass; span += 5 * sim.Millisecond {
			if n := s.Count(span); s.Start(n) < span || n > 0 && s.Start(n-1) >= span {
				t.Errorf("%d frames start in %v", n, span)
			}
		}
	}
	path := writeFile(t, "st", []byte(testTrace))
	if s := mustOpen(t, Spec{Names: []string{path}, FrameRate: picture.FrameRate{Frames: 10, Seconds: 1}}); s.Start(7) != 700*sim.Millisecond {
		t.Errorf("at 10 fps, frame 7 starts at %v", s.Start(7))
	}
	wantRefusal(t, scored(path, "a.y4m"), "no pictures")
}

// fakeFFmpeg puts a shell script in ffmpeg's place.
func fakeFFmpeg(t *testing.T, script string) {
	if runtime.GOOS == "windows" {
		t.Skip("it needs a shell")
	}
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "ffmpeg"), []byte("#!/bin/sh\n"+script), 0o700))
	t.Setenv("PATH", folder)
}

func TestMissingOrFailingFFmpeg(t *testing.T) {
	bare, contained, program := makeFile(t, "a.264", pyramid), makeFile(t, "a.mp4", pyramid), simtest.Tool(t, "ffmpeg")
	encode := Spec{Names: []string{"builtin:talk"}, Encode: &Encoding{Rates: []sim.Rate{1e5}, Span: sim.Second}}
	opened := mustOpen(t, specOf(bare))
	t.Setenv("PATH", "")
	s := mustOpen(t, specOf(bare))
	if s.Viewable() || s.Len() != 48 || len(s.ParameterSets(0)) != 2 {
		t.Error("without ffmpeg, the stream is viewable or not indexed")
	}
	wantWords(t, warnings(s), bare, "PATH", "PSNR")
	wantRefusal(t, specOf(contained), contained, "PATH")
	wantRefusal(t, encode, "libx264", "PATH")

	fakeFFmpeg(t, "echo out of order >&2; exit 3")
	wantRefusal(t, specOf(bare), bare, "out of order", "status 3")
	wantRefusal(t, specOf(contained), contained, "out of order")
	if _, err := opened.Importance(t.Context()); err == nil {
		t.Error("a failure during playback passes for loss")
	}
	fakeFFmpeg(t, "exit 0")
	wantRefusal(t, specOf(bare), "no pictures")
	fakeFFmpeg(t, `echo "Unknown encoder 'libx264'" >&2; exit 1`)
	wantRefusal(t, encode, "built without")
	fakeFFmpeg(t, fmt.Sprintf(`case "$*" in *fps_mode*) echo "Unrecognized option 'fps_mode'." >&2; exit 1;; esac; exec '%s' "$@"`, program))
	if !mustOpen(t, specOf(bare)).Viewable() {
		t.Error("an older ffmpeg is of no use")
	}
}

func TestEncodeH264(t *testing.T) {
	t.Parallel()
	simtest.Tool(t, "ffmpeg")
	const pattern = "IBBPBBPBBPBP"
	spec := Spec{Names: []string{"builtin:talk"}, Encode: &Encoding{
		Rates: []sim.Rate{200e3, 80e3}, Size: qcif, Span: 4 * sim.Second, KeyInterval: len(pattern), BFrames: 2, Slices: 3,
	}}
	s := mustOpen(t, spec)
	var errors []float64
	for encoding, rate := range []sim.Rate{80e3, 200e3} {
		types := make([]string, s.Len())
		for n := range types {
			frame := s.Frame(encoding, n)
			if types[frame.Display] = frame.Type.String(); s.Switchable(n) != (n%len(pattern) == 0) {
				t.Errorf("frame %d is switchable: %v", n, s.Switchable(n))
			}
		}
		if got := strings.Join(types, ""); got != strings.Repeat(pattern, 10) {
			t.Errorf("the types are %s", got)
		}
		// The buffer holds one second of the four.
		if got := s.versions[encoding].bytes().Over(spec.Encode.Span); !(math.Abs(float64(got/rate)-1) <= 0.25) {
			t.Errorf("the rate is %v, want %v", got, rate)
		}
		errors = append(errors, total(watch(t, s, s.Len(), channel{encoding: func(int) int { return encoding }}).errors)/120)
	}
	if !(0 < errors[1] && errors[1] < errors[0] && picture.PSNR(errors[0]) > 28) {
		t.Errorf("against the clip the errors are %v", errors)
	}
	again := mustOpen(t, spec)
	for n := range s.Len() {
		first, err := s.Payloads(0, n, 60000, Filter{})
		must(t, err)
		second, err := again.Payloads(0, n, 60000, Filter{})
		must(t, err)
		if !slices.EqualFunc(first, second, slices.Equal) || n%len(pattern) > 0 && len(first) != 3 {
			t.Fatalf("frame %d has %d slices, or differs the second time", n, len(first))
		}
	}
}

func TestEncodeRefusesWhatItCannotHonour(t *testing.T) {
	for word, change := range map[string]func(*Encoding){
		"not as":   func(e *Encoding) { e.Codec = Trace },
		"one rate": func(e *Encoding) { e.Rates = nil },
		"each":     func(e *Encoding) { e.Rates = []sim.Rate{0} },
		"span":     func(e *Encoding) { e.Span = 0 },
		"negative": func(e *Encoding) { e.BFrames = -1 },
		"16":       func(e *Encoding) { e.BFrames = 17 },
		"has none": func(e *Encoding) { e.Codec, e.BFrames = H263, 1 },
		"even":     func(e *Encoding) { e.Size.Width = 175 },
		"178x144":  func(e *Encoding) { e.Codec, e.Size.Width = H263, 178 },
		"176x146":  func(e *Encoding) { e.Codec, e.Size.Height = H263, 146 },
		"9 slices": func(e *Encoding) { e.Slices = 10 },
	} {
		e := Encoding{Rates: []sim.Rate{1e5}, Size: qcif, Span: sim.Second}
		change(&e)
		wantRefusal(t, Spec{Names: []string{"builtin:talk"}, Encode: &e}, "builtin:talk", word)
	}
}
