package stream

import (
	"context"
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/sim/simtest"
	"github.com/vidsim/vidsim/video/internal/yuv"
	"github.com/vidsim/vidsim/video/picture"
)

// samples make streams of each shape that is played in its own way.
var samples = map[string]func(t *testing.T) string{
	"BA_MW_D":  shared("traces/h264/BA_MW_D.264"),
	"HCAFR1":   shared("traces/h264/HCAFR1_HHI.264"),
	"SVA_Base": shared("traces/h264/SVA_Base_B.264"),
	"pyramid":  made("a.264", pyramid),
	"cropped":  made("-i http: %d.mkv", "-f lavfi -i testsrc2=s=100x70:r=25:d=3 -c:v libx264 -x264-params threads=1:keyint=35:scenecut=0"),
	"mpeg4":    made("a.mp4", moving+" -c:v mpeg4 -g 12 -bf 2 -ps 150 -flags +cgop -sc_threshold 1000000000"),
}

func shared(name string) func(*testing.T) string {
	return func(t *testing.T) string {
		simtest.Tool(t, "ffmpeg")
		return simtest.Shared(t, name)
	}
}

func made(name, arguments string) func(*testing.T) string {
	return func(t *testing.T) string { return makeFile(t, name, arguments) }
}

func TestPlaybackAgainstFFmpeg(t *testing.T) {
	for name, sample := range samples {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := sample(t)
			s, want := mustOpen(t, specOf(path)), ownDecode(t, path)
			checkChosenLosses(t, s, want)
			checkRandomLoss(t, s, want)
		})
	}
}

func TestUndamagedPlayback(t *testing.T) {
	for name, sample := range map[string]func(*testing.T) string{
		"highway":    shared("traces/evalvid/highway_cif.mp4"),
		"open GOP":   made("a.ts", pyramid+":open-gop=1"),
		"interlaced": made("a.mov", pyramid+":interlaced=1"),
		"full range": made("a.mp4", pyramid+" -pix_fmt yuvj420p"),
		"open MPEG4": made("a.avi", moving+" -c:v mpeg4 -g 12 -bf 2"),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := sample(t)
			s := mustOpen(t, specOf(path))
			checkUndamaged(t, s, ownDecode(t, path))
			if s.FrameRate().PerSecond() != 30 || len(s.Warnings()) > 0 {
				t.Errorf("it has %v, and warnings %q", s.FrameRate(), s.Warnings())
			}
		})
	}
}

func checkUndamaged(t *testing.T, s *Stream, want []uint32) {
	v := watch(t, s, s.Len(), channel{})
	if !slices.Equal(v.sums, want) || !slices.Equal(v.referenceSums, want) || slices.Contains(v.held, true) {
		t.Errorf("with no loss, the %d pictures are not ffmpeg's %d", len(v.sums), len(want))
	}
}

// checkExact wants every frame exact whose group is intact up to it, in decoding order.
func checkExact(t *testing.T, s *Stream, v *viewing, want []uint32, damaged func(n int) bool) {
	t.Helper()
	intact := true
	for n := range v.sums {
		frame := s.Frame(0, n)
		intact = (intact || frame.Key) && !damaged(n)
		if d := frame.Display; intact && (v.held[d] || v.sums[d] != want[d%len(want)]) {
			t.Errorf("frame %d, shown at %d, is wrong though its group is intact (held: %v)", n, d, v.held[d])
		}
		if d := frame.Display; d > 0 && v.held[d] && v.sums[d] != v.sums[d-1] {
			t.Errorf("the picture at %d is held, yet differs from the last", d)
		}
	}
}

// checkChosenLosses loses one frame in every other pass, so that those between are undamaged, and then everything.
func checkChosenLosses(t *testing.T, s *Stream, want []uint32) {
	frames := s.best().frames
	lost := []int{0}
	for _, n := range []int{
		0, len(frames) - 1,
		1 + slices.IndexFunc(frames[1:], func(f Frame) bool { return f.Key }),
		slices.IndexFunc(frames, func(f Frame) bool { return f.Type == P }),
		slices.IndexFunc(frames, func(f Frame) bool { return f.Type == B }),
	} {
		lost = append(lost, 2*len(lost)*s.Len()+max(0, n))
	}
	isLost := func(n int) bool { return slices.Contains(lost, n) }
	v := watch(t, s, (2*len(lost)-1)*s.Len(), losing(isLost))
	checkExact(t, s, v, want, isLost)
	if !slices.Equal(v.referenceSums, slices.Repeat(want, len(v.sums)/len(want))) || len(want) != s.Len() {
		t.Errorf("the reference is not the %d undamaged pictures", len(want))
	}
	if s.Codec() == H264 {
		checkHeld(t, s, v, isLost)
	}
	for _, n := range lost {
		if !v.held[s.Frame(0, n).Display] {
			t.Errorf("frame %d is lost, but not held", n)
		}
	}
	v = watch(t, s, s.Len(), losing(func(int) bool { return true }))
	grey := crc32.ChecksumIEEE(yuv.AppendI420(nil, picture.New(s.Size())))
	if slices.Contains(v.held, false) || !slices.Equal(v.sums, slices.Repeat([]uint32{grey}, s.Len())) {
		t.Error("with everything lost, the screen is not grey")
	}
}

// checkRandomLoss gives each group its own rate of loss, which may be zero.
func checkRandomLoss(t *testing.T, s *Stream, want []uint32) {
	damaged := map[int]bool{}
	play := func() *viewing {
		random, loss := rand.New(rand.NewPCG(1, 2)), 0.0
		return watch(t, s, (500/s.Len()+1)*s.Len(), channel{damage: func(n int, payloads [][]byte) {
			if s.Switchable(n) {
				loss = []float64{0, 0, 0.03, 0.3, 0.8}[random.IntN(5)]
			}
			for i := range payloads {
				if random.Float64() < loss {
					payloads[i], damaged[n] = nil, true
				}
			}
		}})
	}
	v := play()
	checkExact(t, s, v, want, func(n int) bool { return damaged[n] })
	if slices.Max(v.errors) == 0 || !slices.Equal(v.sums, play().sums) {
		t.Error("the loss does no harm, or is concealed differently the second time")
	}
}

func TestDecoderConcealsAndGoesOn(t *testing.T) {
	t.Parallel()
	s := openPyramid(t)
	v := watch(t, s, s.Len(), channel{damage: func(n int, payloads [][]byte) {
		switch n {
		case 0, 13: // the first frame, and a P-frame
			clear(payloads)
		case 24, 37: // a slice of an IDR frame, and of a P-frame
			payloads[len(payloads)-1] = nil
		}
	}})
	for display, held := range v.held {
		if want := display == 0 || display == s.Frame(0, 13).Display; held != want {
			t.Errorf("at %d, held is %v", display, held)
		}
	}
	if v.errors[24] == 0 || v.errors[s.Frame(0, 37).Display] == 0 {
		t.Error("a lost slice does no harm")
	}
}

// ffmpeg alone discards much of a GOP after losing its IDR frame, or frame 16, at which frame_num wraps.
// But it decodes them, so the pictures that it does give show that stand-ins conceal as it does.
func TestALostFrameHidesNoOthers(t *testing.T) {
	t.Parallel()
	s := mustOpen(t, specOf(makeFile(t, "a.264", plain)))
	lost := func(n int) bool { return n == 16 || n == 45 || n == 80 }
	v := watch(t, s, s.Len(), losing(lost))
	checkHeld(t, s, v, lost)
	own, rest := ownDecode(t, writeFile(t, "got.264", v.bitstream.Bytes())), v.sums
	for i, sum := range own {
		at := slices.Index(rest, sum)
		if at < 0 {
			t.Fatalf("ffmpeg's picture %d of %d is not shown", i, len(own))
		}
		rest = rest[at+1:]
	}
}

// checkHeld wants a new picture for exactly those frames that arrive.
func checkHeld(t *testing.T, s *Stream, v *viewing, lost func(n int) bool) {
	t.Helper()
	for n := range v.held {
		if held := v.held[s.Frame(0, n).Display]; held != lost(n) {
			t.Errorf("frame %d is lost: %v, and held: %v", n, lost(n), held)
		}
	}
}

func TestSwitchingAndBitstream(t *testing.T) {
	t.Parallel()
	// The parameter sets differ, share their numbers, and come only once.
	paths := makeFiles(t, moving,
		"low.264"+asPyramid+":crf=40:cabac=0:ref=1:repeat-headers=0 -flags +global_header -bsf:v dump_extra", "high.264"+asPyramid+":crf=20")
	s := mustOpen(t, specOf(paths[1], paths[0]))
	choice := func(n int) int { return n / 12 % 3 % 2 }
	v := watch(t, s, s.Len()+24, channel{encoding: choice, damage: func(_ int, payloads [][]byte) {
		for i, payload := range payloads {
			if kind := payload[0] & 31; kind == 7 || kind == 8 || kind == 24 {
				payloads[i] = nil
			}
		}
	}})
	own := [][]uint32{ownDecode(t, paths[0]), ownDecode(t, paths[1])}
	for d, sum := range v.sums {
		if sum != own[choice(d)][d%s.Len()] || v.referenceSums[d] != own[1][d%s.Len()] {
			t.Errorf("the picture or the reference at %d is wrong", d)
		}
	}
	if !slices.Equal(ownDecode(t, writeFile(t, "got.264", v.bitstream.Bytes())), v.sums) {
		t.Error("the bitstream does not decode to what was shown")
	}
}

func h263Spec(span sim.Time, keyInterval int) Spec {
	return Spec{Names: []string{"builtin:talk"}, Encode: &Encoding{
		Codec: H263, Rates: []sim.Rate{100e3}, Size: picture.Size{Width: 64, Height: 48}, Span: span, KeyInterval: keyInterval,
	}}
}

func TestH263NeedsNoFFmpeg(t *testing.T) {
	t.Setenv("PATH", "")
	encoded := mustOpen(t, h263Spec(sim.Second, 10))
	v := watch(t, encoded, encoded.Len(), channel{})
	s := mustOpen(t, specOf(writeFile(t, "a.263", v.bitstream.Bytes())))
	checkChosenLosses(t, s, v.sums)
	checkRandomLoss(t, s, v.sums)
	plain, err := s.Payloads(0, 0, 9000, Filter{})
	must(t, err)
	filtered, err := s.Payloads(0, 0, 9000, Filter{Kind: Monochrome})
	must(t, err)
	if len(slices.Concat(filtered...)) >= len(slices.Concat(plain...)) {
		t.Error("a filter makes the frame no smaller")
	}
}

func TestPlaybackRefusesMisuse(t *testing.T) {
	t.Parallel()
	s := openPyramid(t)
	show := func(ctx context.Context, count int, show func(Shown) error) error {
		p, err := s.NewPlayback()
		must(t, err)
		defer p.Close()
		if p.Add(0, 1, nil) == nil {
			t.Error("a frame is taken out of turn")
		}
		for n := range count {
			must(t, p.Add(0, n, nil))
		}
		return p.Show(ctx, show)
	}
	if show(t.Context(), 2, nil) == nil {
		t.Error("a P-frame is shown without the B-frames before it")
	}
	ctx, cancel := context.WithCancel(t.Context())
	if err := show(ctx, 12, func(Shown) error { cancel(); return nil }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelling gives %v", err)
	}
	if _, err := s.Payloads(0, 0, testRoom, Filter{Kind: LowPass}); err == nil {
		t.Error("H.264 is filtered")
	}
}

func TestMPEG4ShowsThePictureNotItsStandIn(t *testing.T) {
	t.Parallel()
	s := mustOpen(t, specOf(samples["mpeg4"](t)))
	v := watch(t, s, 4, losing(func(n int) bool { return n == 0 }))
	// ffmpeg's last picture is the P-frame, at display 3.
	if own := ownDecode(t, writeFile(t, "got.m4v", v.bitstream.Bytes())); v.sums[3] != own[len(own)-1] {
		t.Errorf("the pictures are %v, and ffmpeg's %v", v.sums, own)
	}
}
