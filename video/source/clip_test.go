package source

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/video/picture"
)

func TestSamplingAndLooping(t *testing.T) {
	path := save(t, "a.y4m", numbered("F30:1", 7))
	for rate, want := range map[int][]uint8{
		30: {0, 1, 2, 3, 4, 5, 6, 0, 1},
		10: {0, 3, 6, 2, 5, 1},
		20: {0, 2, 3, 5, 6, 1},
		25: {0, 1, 2, 4, 5, 6, 0, 1},
		90: {0, 0, 1, 1, 1, 2},
	} {
		shows(t, open(t, Spec{Name: path, FrameRate: fps(rate)}), want...)
	}
}

func TestSamplingPicksTheNearestFrameAtAnyRates(t *testing.T) {
	rates := rapid.Custom(func(t *rapid.T) picture.FrameRate {
		seconds := rapid.IntRange(1, math.MaxInt32).Draw(t, "seconds")
		return picture.FrameRate{Frames: rapid.IntRange(seconds/100+1, min(1000*seconds, math.MaxInt32)).Draw(t, "frames"), Seconds: seconds}
	})
	rapid.Check(t, func(t *rapid.T) {
		from, to, n := rates.Draw(t, "from"), rates.Draw(t, "to"), rapid.Int64Range(0, 1e9).Draw(t, "n")
		exact := big.NewRat(n*int64(from.Seconds), int64(from.Frames))
		exact.Mul(exact, big.NewRat(int64(to.Frames), int64(to.Seconds)))
		if got, want := new(big.Int).SetUint64(resample(uint64(n), from, to)).String(), exact.FloatString(0); got != want {
			t.Fatalf("frame %s, want %s", got, want)
		}
	})
}

// kinds returns a clip of each kind that needs no outside program.
func kinds(t testing.TB) []Spec {
	path := record(t, open(t, Spec{Name: "builtin:talk", Size: sized(37, 21)}), 20)
	return []Spec{{Name: path}, {Name: path, Size: sized(21, 19)}, {Name: "builtin:talk", Size: sized(37, 21)}}
}

func TestParallelReadsEqualSerialOnesAndArePadded(t *testing.T) {
	const count = 70
	for _, spec := range kinds(t) {
		serial, parallel := open(t, spec), open(t, spec)
		var want [count]*picture.Picture
		for n := range want {
			want[n] = read(t, serial, n)
			want[n].Pad()
		}
		var group sync.WaitGroup
		for _, step := range []int{1, 1, 3, 9, 11, count - 1} {
			group.Go(func() {
				got := picture.New(parallel.Size())
				for i := range count {
					n := i * step % count
					if err := parallel.Read(n, got); err != nil || !reflect.DeepEqual(got, want[n]) {
						t.Errorf("%+v: frame %d differs (error %v)", spec, n, err)
					}
				}
			})
		}
		group.Wait()
	}
}

func TestReadingAgainDoesNotAllocate(t *testing.T) {
	for _, spec := range kinds(t) {
		clip := open(t, spec)
		p := read(t, clip, 3)
		if n := testing.AllocsPerRun(200, func() { _ = clip.Read(3, p) }); n != 0 {
			t.Errorf("%+v: %v allocations a frame", spec, n)
		}
	}
}

type counted struct {
	frames
	reads atomic.Int64
}

func (c *counted) Read(frame int, into *picture.Picture) error {
	c.reads.Add(1)
	return c.frames.Read(frame, into)
}

func TestCostlyFramesAreMadeOnceAndOnlyWhenRead(t *testing.T) {
	for _, spec := range kinds(t)[1:] {
		clip := open(t, spec)
		cache := clip.frames.(*cache)
		if info, err := cache.file.Stat(); err != nil || info.Size() != 0 {
			t.Errorf("%+v: opening made frames (error %v)", spec, err)
		}
		counter := &counted{frames: cache.costly}
		cache.costly = counter
		for _, n := range []int{9, 2, 9, 302, 0, 2, 600} {
			read(t, clip, n)
		}
		if got := counter.reads.Load(); got != 3 {
			t.Errorf("%+v: made %d frames, want 3", spec, got)
		}
	}
}

func TestTemporaryFilesLeaveNoTrace(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("an open file keeps its name on Windows")
	}
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	clip := open(t, Spec{Name: "builtin:talk", Size: sized(8, 8)})
	p := read(t, clip, 0)
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("the temporary folder holds %v (error %v)", left, err)
	}
	if err := clip.Close(); err != nil || !errors.Is(clip.Read(0, p), os.ErrClosed) {
		t.Errorf("the file is still open (error %v)", err)
	}
	t.Setenv("TMPDIR", filepath.Join(folder, "absent"))
	refused(t, Spec{Name: "builtin:talk"}, "TMPDIR")
}

func TestBadSpecs(t *testing.T) {
	const talk = "builtin:talk"
	for spec, cause := range map[Spec]string{
		{}:                                  "name of the video is empty",
		{Name: "builtin:tlak"}:              "builtin:action, builtin:pan, builtin:talk",
		{Name: talk, Size: sized(0, 4)}:     "0x4 is out of range",
		{Name: talk, Size: sized(9000, 4)}:  "from 1 to 8192",
		{Name: talk, FrameRate: fps(0)}:     "out of range",
		{Name: talk, FrameRate: fps(-30)}:   "out of range",
		{Name: talk, FrameRate: fps(1001)}:  "out of range",
		{Name: talk, Span: -1}:              "negative",
		{Name: t.TempDir()}:                 "folder",
		{Name: os.DevNull}:                  "pipe or a device",
		{Name: save(t, "a.y4m", "")}:        "empty",
		{Name: save(t, "a.txt", "notes\n")}: "text, not video",
	} {
		refused(t, spec, cause)
	}
	if _, err := Open(t.Context(), Spec{Name: "absent.y4m"}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Open(cancelled, Spec{Name: talk}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled context gives %v", err)
	}
}

func TestBadReads(t *testing.T) {
	clip := open(t, Spec{Name: save(t, "a.y4m", numbered("F30:1", 2))})
	for n, size := range map[int]picture.Size{-1: clip.Size(), math.MaxInt: clip.Size(), 0: sized(8, 8)} {
		if p := picture.New(size); clip.Read(n, p) == nil || bytes.Count(p.Y.Pixels, []byte{128}) != len(p.Y.Pixels) {
			t.Errorf("frame %d was read into a %v picture", n, size)
		}
	}
}

func BenchmarkReadAgainQCIF(b *testing.B) {
	clip := open(b, Spec{Name: "builtin:talk"})
	p := read(b, clip, 0)
	b.ReportAllocs()
	for b.Loop() {
		if err := clip.Read(0, p); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkRenderWholeClip(b *testing.B) {
	for _, name := range builtins {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				packed(b, open(b, Spec{Name: name}), 300)
			}
		})
	}
}
