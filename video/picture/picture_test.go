package picture

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/sim"
)

// noisy returns a picture whose unseen storage is random too.
func noisy(size Size, seed uint64) *Picture {
	random, p := rand.New(rand.NewPCG(seed, 0)), New(size)
	for _, plane := range p.Planes() {
		for i := range plane.Pixels {
			plane.Pixels[i] = uint8(random.UintN(256))
		}
	}
	return p
}

// eachSize calls check with every awkward pairing of width and height.
func eachSize(check func(Size)) {
	sides := []int{1, 2, 7, 8, 9, 12, 15, 16, 17, 33}
	for _, width := range sides {
		for _, height := range sides {
			check(Size{width, height})
		}
	}
}

func TestNewStoresWholeGreyMacroblocks(t *testing.T) {
	p := New(Size{33, 17})
	if got := p.Size().String(); got != "33x17" {
		t.Errorf("size %s", got)
	}
	for i, want := range [][4]int{{33, 17, 48, 32}, {17, 9, 24, 16}, {17, 9, 24, 16}} {
		plane := p.Planes()[i]
		got := [4]int{plane.Width, plane.Height, plane.Stride, len(plane.Pixels) / plane.Stride}
		if got != want || bytes.Count(plane.Pixels, []byte{128}) != len(plane.Pixels) {
			t.Errorf("plane %d: visible and stored size %v, want %v and all grey", i, got, want)
		}
	}
}

func TestPadRepeatsTheNearestVisiblePixel(t *testing.T) {
	eachSize(func(size Size) {
		original, padded := noisy(size, 1), New(size)
		padded.CopyFrom(original)
		padded.Pad()
		for i, plane := range padded.Planes() {
			for at, got := range plane.Pixels {
				x, y := min(at%plane.Stride, plane.Width-1), min(at/plane.Stride, plane.Height-1)
				if want := original.Planes()[i].Row(y)[x]; got != want {
					t.Fatalf("%v, plane %d, pixel %d: got %d, want %d", size, i, at, got, want)
				}
			}
		}
	})
}

func TestFrameRateKnownValues(t *testing.T) {
	ntsc := FrameRate{30000, 1001}
	if got := ntsc.Start(30000); got != 1001*sim.Second {
		t.Errorf("frame 30000 starts at %v", got)
	}
	if got := ntsc.String(); got != "29.97 fps" {
		t.Errorf("printed as %q", got)
	}
	for span, want := range map[sim.Time]int{0: 0, 1: 1, 10 * sim.Second: 300, 10*sim.Second + 1: 301} {
		if got := (FrameRate{30, 1}).Count(span); got != want {
			t.Errorf("%d frames in %v, want %d", got, span, want)
		}
	}
}

func TestFrameRateIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seconds := rapid.IntRange(1, 1<<20).Draw(t, "seconds")
		rate := FrameRate{rapid.IntRange(seconds, 1000*seconds).Draw(t, "frames"), seconds}
		n := rapid.IntRange(0, 1e9).Draw(t, "n")
		want := big.NewInt(int64(n * seconds))
		want.Mul(want, big.NewInt(1e9)).Div(want, big.NewInt(int64(rate.Frames)))
		start := rate.Start(n)
		if int64(start) != want.Int64() {
			t.Fatalf("starts at %d ns, want %v", start, want)
		}
		if before, after := rate.Count(start), rate.Count(start+1); before != n || after != n+1 {
			t.Fatalf("counts %d and %d around the start of frame %d", before, after, n)
		}
	})
}
