package h263file

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// keep returns the frames that a live flow would keep, and its own decoder's pictures.
func keep(t testing.TB, size picture.Size, rate picture.FrameRate, count int) (frames [][]byte, shown []*picture.Picture) {
	t.Helper()
	e, err := video.NewCoder(size, rate, video.Coding{Modes: video.PerMacroblock, HalfPixel: true, Packing: 1})
	check(t, err)
	d, err := video.NewDecoder(size, video.Coding{})
	check(t, err)
	gobs, _, err := video.GOBs(size)
	check(t, err)
	class := video.Class{Rate: sim.Rate(30 * size.Width * size.Height), Missing: video.NewLossCurve(sim.Second)}
	request := video.Request{
		Classes: []video.Class{class}, MTU: 1500, Time: sim.Second / 30, Unprotected: true,
		Slots: slices.Repeat([]video.Slot{{Due: sim.Second}}, gobs),
	}
	for n, source := range sliding(size, count) {
		plan, err := e.Encode(source, &request)
		check(t, err)
		e.Settle(n)
		frames, shown = append(frames, slices.Concat(plan.Units...)), append(shown, videotest.Clone(d.Decode(plan.Units)))
	}
	return frames, shown
}

func TestKeptStreamsRoundTrip(t *testing.T) {
	t.Parallel()
	for _, c := range [][4]int{{176, 144, 176, 144}, {16, 16, 16, 16}, {173, 99, 176, 100}, {33, 401, 36, 404}, {20, 1152, 20, 1152}, {2048, 18, 2048, 20}} {
		size := picture.Size{Width: c[0], Height: c[1]}
		frames, shown := keep(t, size, fps, 4)
		stream := slices.Concat(frames...)
		track := open(t, stream)
		if index := track.Index(); index.Size != (picture.Size{Width: c[2], Height: c[3]}) || len(index.Frames) != 4 {
			t.Fatalf("%v: %d frames of %v", size, len(index.Frames), index.Size)
		}
		for n, got := range track.Index().Frames {
			want := coded.Frame{Type: coded.P, Display: n, Size: sim.Size(len(frames[n])), Parents: []int{1}}
			if n == 0 {
				want.Type, want.Key, want.Parents = coded.I, true, nil
			}
			if fmt.Sprint(got) != fmt.Sprint(want) {
				t.Errorf("%v: got %+v, want %+v", size, got, want)
			}
		}
		for _, room := range []int{32, 1400} {
			if sent := send(t, track, room, coded.NoFilter, 0); !bytes.Equal(join(sent), stream) || !slices.EqualFunc(receive(t, size, sent), shown, videotest.SamePixels) {
				t.Errorf("%v: payloads of %d bytes changed the stream or its pictures", size, room)
			}
		}
	}
}

// still returns a grey stream with the live encoder's headers.
func still(t testing.TB, size picture.Size, rate picture.FrameRate, count int) (frames [][]byte) {
	layout, err := h263.NewLayout(size)
	check(t, err)
	e, grey := h263.NewEncoder(h263.Config{Layout: layout, FrameRate: rate}), picture.New(size)
	frames = make([][]byte, count)
	for n := range frames {
		e.Begin(grey, 31)
		for gob := range layout.GOBs {
			frames[n] = e.Encode(frames[n], gob, 31, make([]h263.Mode, layout.Columns))
		}
	}
	return frames
}

func TestFrameRates(t *testing.T) {
	t.Parallel()
	standard, custom := picture.Size{Width: 128, Height: 96}, picture.Size{Width: 16, Height: 16}
	for _, c := range []struct {
		size               picture.Size
		frames             int
		coded, found       [2]int
		mayBeFasterWarning bool
	}{
		{standard, 300, [2]int{25, 1}, [2]int{25, 1}, false},
		{standard, 30, [2]int{24, 1}, [2]int{24, 1}, false},
		{standard, 300, [2]int{15, 1}, [2]int{15, 1}, false},
		{standard, 50, [2]int{15000, 1001}, [2]int{15000, 1001}, false},
		{standard, 100, [2]int{25, 2}, [2]int{25, 2}, false},
		{standard, 50, [2]int{1, 1}, [2]int{1, 1}, false},
		{standard, 9, [2]int{30, 1}, [2]int{30000, 1001}, true},
		{standard, 9, [2]int{60, 1}, [2]int{30000, 1001}, true},
		{standard, 1, [2]int{30, 1}, [2]int{}, false},
		{custom, 1100, [2]int{60, 1}, [2]int{60, 1}, false},
		{custom, 9, [2]int{24000, 1001}, [2]int{24000, 1001}, false},
		{custom, 99, [2]int{70, 1}, [2]int{900, 13}, true},
		{custom, 100, [2]int{7, 1}, [2]int{7, 1}, false},
		{custom, 9, [2]int{1, 20}, [2]int{1, 20}, false},
	} {
		index := open(t, slices.Concat(still(t, c.size, picture.FrameRate{Frames: c.coded[0], Seconds: c.coded[1]}, c.frames)...)).Index()
		want := picture.FrameRate{Frames: c.found[0], Seconds: c.found[1]}
		if index.FrameRate != want || index.Times != nil || (len(index.Warnings) > 0) != c.mayBeFasterWarning {
			t.Errorf("%v: got %#v, with warnings %q", c, index.FrameRate, index.Warnings)
		}
	}
	if got := open(t, ffmpegEncode(t)).Index().FrameRate; got != (picture.FrameRate{Frames: 25, Seconds: 1}) {
		t.Errorf("ffmpeg's 25 frames a second were read as %v", got)
	}
}

func TestUnevenFramesKeepTheirTimes(t *testing.T) {
	frames := still(t, picture.Size{Width: 16, Height: 16}, picture.FrameRate{Frames: 25, Seconds: 1}, 26)
	index := open(t, slices.Concat(frames[0], frames[1], frames[2], frames[3], frames[24], frames[25])).Index()
	const tick = sim.Second / 25
	if !slices.Equal(index.Times, []sim.Time{0, tick, 2 * tick, 3 * tick, 24 * tick, 25 * tick}) || index.FrameRate.PerSecond() != 5 || len(index.Warnings) != 1 {
		t.Errorf("got times %v, a rate of %v and warnings %q", index.Times, index.FrameRate, index.Warnings)
	}
}

func TestACutAnywhereLosesOnlyTheLastFrame(t *testing.T) {
	t.Parallel()
	for _, size := range []picture.Size{{Width: 32, Height: 48}, {Width: 128, Height: 96}} {
		frames, _ := keep(t, size, picture.FrameRate{Frames: 15, Seconds: 1}, 2)
		stream := slices.Concat(frames...)
		// Less than three bytes of a start code cannot be told from padding.
		for end := len(frames[0]) + 3; end < len(stream); end++ {
			index, _, err := scan(bytes.NewReader(stream[:end]))
			if err != nil || len(index.Frames) != 1 || len(index.Warnings) != 1 || !strings.Contains(index.Warnings[0], "cut off") {
				t.Fatalf("%v, cut at %d of %d: %v, %d frames, warnings %q", size, end, len(stream), err, len(index.Frames), index.Warnings)
			}
		}
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	t.Parallel()
	frames := still(t, qcif, fps, 3)
	gobs, second := slices.Collect(h263.Segments(frames[1])), len(frames[0])
	for _, c := range []struct {
		stream []byte
		want   string
	}{
		{nil, "byte 0: not raw H.263"},
		{[]byte{0, 0, 0, 1, 0x67, 0x42}, "byte 0: not raw H.263"},
		{frames[0][:100], "frame 0: the picture is cut off"},
		{slices.Concat(frames[0], gobs[0], frames[2]), fmt.Sprintf("byte %d: frame 1: the picture is cut off before GOB 1", second+len(gobs[0]))},
		{slices.Concat(frames[0], gobs[0], gobs[2], gobs[3]), "frame 1: GOB 2 is where GOB 1 should be"},
		{slices.Concat(frames[0], gobs[8], frames[1]), "a GOB header follows the last GOB"},
		{slices.Concat(frames[0], []byte("trailer")), "stray bits follow GOB 8"},
		{slices.Concat(frames[0], still(t, picture.Size{Width: 32, Height: 32}, fps, 1)[0]), fmt.Sprintf("byte %d: frame 1: the picture size changes", second)},
		{slices.Concat(frames[0], make([]byte, 17<<20)), "frame 0 is longer than any"},
		{ffmpegEncode(t, "-obmc", "1"), "Annex F"},
		{ffmpegEncode(t, "-c:v", "h263p"), "rounding type"},
	} {
		if _, err := Open(bytes.NewReader(c.stream)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func FuzzStream(f *testing.F) {
	frames, _ := keep(f, picture.Size{Width: 32, Height: 32}, fps, 3)
	f.Add(slices.Concat(frames...), uint8(1), uint16(60))
	f.Add(slices.Concat(still(f, picture.Size{Width: 128, Height: 96}, fps, 3)[1:]...), uint8(2), uint16(9))
	f.Fuzz(func(t *testing.T, stream []byte, kind uint8, target uint16) {
		layout, _ := h263.NewLayout(picture.Size{Width: 32, Height: 32})
		h263.NewDecoder(layout).DecodeSegments(Rebuild(nil, slices.Collect(slices.Chunk(stream, 1+int(target)))))
		h263.NewDecoder(layout).DecodeSegments(stream)
		if _, _, err := scan(bytes.NewReader(stream)); err != nil {
			return
		}
		track := open(t, stream)
		var filtered []byte
		for n := range track.Index().Frames {
			payloads, err := track.Filtered(n, 32, coded.Filter{Kind: coded.FilterKind(kind % 5), Target: sim.Size(target)})
			check(t, err)
			filtered = Rebuild(filtered, payloads)
		}
		if got, want := len(decodeWhole(t, filtered)), len(track.Index().Frames); got != want {
			t.Fatalf("%d frames gave %d pictures", want, got)
		}
	})
}
