package h263file

import (
	"bytes"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

func TestPayloadsFollowRFC4629(t *testing.T) {
	gob := func(number, length int) []byte {
		return append([]byte{0, 0, byte(0x80 | number<<2)}, bytes.Repeat([]byte{0xaa}, length-3)...)
	}
	a, b, c, d, e := gob(0, 12), gob(1, 20), gob(2, 5), gob(3, 63), gob(4, 4)
	p, followOn := []byte{4, 0}, []byte{0, 0}
	want := [][]byte{
		slices.Concat(p, a[2:], b), slices.Concat(p, c[2:]),
		slices.Concat(p, d[2:32]), slices.Concat(followOn, d[32:62]), slices.Concat(followOn, d[62:]), slices.Concat(p, e[2:]),
	}
	if got := packetize(slices.Concat(a, b, c, d, e), 32); !slices.EqualFunc(got, want, bytes.Equal) {
		t.Fatalf("got %x, want %x", got, want)
	}
	want[3] = nil
	want[5] = slices.Concat([]byte{6, 3 << 3}, []byte{9, 1, 2, 3}, e[2:]) // with VRC and a copied header
	if got := Rebuild(nil, want); !bytes.Equal(got, slices.Concat(a, b, c, d[:32], e)) {
		t.Errorf("rebuilt %x", got)
	}
}

// lose drops payloads at random, and returns the GOBs of which every byte is left.
func lose(payloads [][]byte, random *rand.Rand, chance float64) (gobs [][]byte) {
	gobs = slices.Collect(h263.Segments(Rebuild(nil, payloads)))
	var lost []bool // by byte
	for i, payload := range payloads {
		length := len(payload)
		if payload[0] == 0 {
			length -= 2
		}
		if random.Float64() < chance {
			payloads[i] = nil
		}
		lost = append(lost, slices.Repeat([]bool{payloads[i] == nil}, length)...)
	}
	for i, gob := range gobs {
		if slices.Contains(lost[:len(gob)], true) {
			gobs[i] = nil
		}
		lost = lost[len(gob):]
	}
	return gobs
}

func TestLossIsConcealedAsInALiveFlow(t *testing.T) {
	t.Parallel()
	size := picture.Size{Width: 64, Height: 80}
	track := open(t, encode(t, sliding(size, 12), 150e3, 5))
	layout, err := h263.NewLayout(size)
	check(t, err)
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 4629))
		frames, chance := send(t, track, 32+random.IntN(300), coded.NoFilter, 0), random.Float64()*random.Float64()
		live := h263.NewDecoder(layout)
		var want []*picture.Picture
		for _, payloads := range frames {
			want = append(want, videotest.Clone(live.Decode(lose(payloads, random, chance))))
		}
		held := picture.New(size)
		for n, p := range receive(t, size, frames) {
			started := slices.ContainsFunc(frames[n], func(payload []byte) bool { return payload != nil && payload[0] == 4 })
			if p != nil {
				held = p
			}
			if started != (p != nil) || !videotest.SamePixels(held, want[n]) {
				t.Fatalf("seed %d, frame %d: the picture is wrong, missing or uncalled for", seed, n)
			}
		}
	}
}

func TestWithoutGOBHeadersALossCostsTheRestOfTheFrame(t *testing.T) {
	t.Parallel()
	stream := ffmpegEncode(t, "-qscale:v", "4")
	frames := send(t, open(t, stream), 100, coded.NoFilter, 0)[:1]
	frames[0][len(frames[0])/2] = nil
	got, whole := receive(t, qcif, frames)[0].Y.Pixels, decodeWhole(t, stream)[0].Y.Pixels
	const gob = 16 * 176
	if !bytes.Equal(got[:2*gob], whole[:2*gob]) || !bytes.Equal(got[7*gob:], bytes.Repeat([]byte{128}, 2*gob)) {
		t.Error("the top of the picture should be exact, and the bottom grey")
	}
}

func TestDecoderKeepsNothingAndRefusesMisuse(t *testing.T) {
	stream := encode(t, sliding(qcif, 1), 500e3, 0)
	track, other := open(t, stream), open(t, still(t, picture.Size{Width: 16, Height: 16}, fps, 1)[0])
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	d, err := NewDecoder(qcif)
	check(t, err)
	payloads := send(t, track, 100, coded.NoFilter, 0)[0]
	check(t, d.Add(coded.Received{Track: track, Display: 7, Payloads: payloads}))
	for _, payload := range payloads {
		clear(payload)
	}
	if d.Add(coded.Received{Track: track, Display: 7}) == nil || d.Add(coded.Received{Track: other, Display: 8}) == nil {
		t.Error("a frame out of order or of another size was taken")
	}
	if n, p, err := d.Next(t.Context()); err != nil || n != 7 || !videotest.SamePixels(p, decodeWhole(t, stream)[0]) {
		t.Errorf("got frame %d, %v, or a wrong picture", n, err)
	}
	if d.Add(coded.Received{Track: track, Display: 9}) == nil {
		t.Error("a frame was taken after decoding began")
	}
	// Where an open file can lose its name, not even a process that is killed leaves one behind.
	during, _ := os.ReadDir(folder)
	check(t, d.Close())
	if after, _ := os.ReadDir(folder); len(during) != 0 && runtime.GOOS != "windows" || len(after) != 0 {
		t.Errorf("temporary files: %v, and after Close %v", during, after)
	}
}
