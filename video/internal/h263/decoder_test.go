package h263

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/vidsim/vidsim/video/picture"
)

// smallCoding returns three pictures of three GOBs each.
func smallCoding(t testing.TB) (Layout, coding) {
	layout := mustLayout(t, picture.Size{Width: 48, Height: 44})
	return layout, encode(t, Config{Layout: layout, FrameRate: fps, HalfPixel: true}, moving(layout.Size, 3, 1), 8, plainInter(20))
}

// afterLoss returns what a picture should be when its predecessor was intact.
func afterLoss(layout Layout, c coding, n int, lost []bool) *picture.Picture {
	want, previous := clone(c.reconstructions[n]), picture.New(layout.Size)
	if n > 0 {
		previous = c.reconstructions[n-1]
	}
	for gob := range lost {
		for block, end := layout.Blocks(gob); lost[gob] && block < end; block++ {
			v := plainConcealment(layout, c.vectors[n], block)
			if gob > 0 && lost[gob-1] {
				v = Vector{}
			}
			plainPredict(want, previous, block%layout.Columns, block/layout.Columns, v, 0)
		}
	}
	return want
}

// decodeAfter decodes gobs in place of picture n.
func decodeAfter(layout Layout, c coding, n int, gobs [][]byte) *picture.Picture {
	d := NewDecoder(layout)
	for _, earlier := range c.gobs[:n] {
		d.Decode(earlier)
	}
	return d.Decode(gobs)
}

func TestLostGOBsAreConcealed(t *testing.T) {
	random := newRandom(1)
	for _, size := range []picture.Size{qcif, {Width: 90, Height: 420}} {
		layout := mustLayout(t, size)
		coded := encode(t, Config{Layout: layout, FrameRate: fps, HalfPixel: true}, moving(size, 3, 1), 4, randomChoices(1))
		for trial := range 60 {
			n := trial % 3
			gobs, lost := slices.Clone(coded.gobs[n]), make([]bool, layout.GOBs)
			for gob := range gobs {
				// The first trials lose only the header of an I or a P picture.
				if lost[gob] = trial < 3 && gob == 0 || trial >= 3 && random.IntN(57) < trial-2; lost[gob] {
					gobs[gob] = nil
				}
			}
			if !samePixels(decodeAfter(layout, coded, n, gobs), afterLoss(layout, coded, n, lost)) {
				t.Fatalf("%v, picture %d: wrong pixels after losing %v", size, n, lost)
			}
		}
	}
}

func TestTruncatedAndMisplacedGOBsCountAsLost(t *testing.T) {
	layout, coded := smallCoding(t)
	for n, intact := range coded.gobs {
		for gob, packet := range intact {
			lost := make([]bool, layout.GOBs)
			lost[gob] = true
			want := afterLoss(layout, coded, n, lost)
			illegal := [][]byte{intact[(gob+1)%len(intact)], append(slices.Clone(packet), 0, 0, 0, 0, 0, 1)}
			for length := range packet {
				illegal = append(illegal, packet[:length])
			}
			gobs := slices.Clone(intact)
			for _, gobs[gob] = range illegal {
				if !samePixels(decodeAfter(layout, coded, n, gobs), want) {
					t.Fatalf("picture %d, GOB %d: % x was not concealed", n, gob, gobs[gob])
				}
			}
		}
	}
}

func lumaOfGOB(layout Layout, p *picture.Picture, gob int) []uint8 {
	first, end := layout.Blocks(gob)
	return p.Y.Pixels[256*first : 256*end]
}

func TestAFlippedBitHarmsOnlyItsGOB(t *testing.T) {
	layout, coded := smallCoding(t)
	for n, intact := range coded.gobs {
		for gob, packet := range intact {
			for bit := range 8 * len(packet) {
				gobs := slices.Clone(intact)
				gobs[gob] = slices.Clone(packet)
				gobs[gob][bit/8] ^= 0x80 >> (bit % 8)
				got := decodeAfter(layout, coded, n, gobs)
				for other := range gobs {
					if other != gob && !bytes.Equal(lumaOfGOB(layout, got, other), lumaOfGOB(layout, coded.reconstructions[n], other)) {
						t.Fatalf("picture %d: bit %d of GOB %d harmed GOB %d", n, bit, gob, other)
					}
				}
			}
		}
	}
}

func TestStreamResumesAtTheNextStartCode(t *testing.T) {
	layout, coded := smallCoding(t)
	before, gobs := slices.Concat(coded.gobs[0]...), coded.gobs[1]
	want := afterLoss(layout, coded, 1, []bool{false, true, false})
	for name, middle := range map[string][]byte{
		"missing":   nil,
		"cut short": gobs[1][:len(gobs[1])/2],
		"zeroed":    append(slices.Clone(gobs[1][:6]), make([]byte, 40)...),
	} {
		stream := slices.Concat([]byte("junk"), before, gobs[0], middle, gobs[2])
		got, concealed := decodeStream(t, iotest.OneByteReader(bytes.NewReader(stream)))
		if len(got) != 2 || concealed != 1 || !samePixels(got[1], want) {
			t.Errorf("%s: %d pictures with %d GOBs concealed, or wrong pixels", name, len(got), concealed)
		}
	}
}

// stuffed rewrites a picture with stuffing before each macroblock, and with GOB
// headers that are not aligned to bytes.
func stuffed(layout Layout, gobs [][]byte, intra bool) []byte {
	var w bitWriter
	d := NewDecoder(layout)
	for gob, packet := range gobs {
		r := bitReader{bytes: packet}
		copied := r
		catchUp := func() {
			for copied.position < r.position {
				w.writeFlag(copied.readFlag())
			}
		}
		d.readPacketHeader(&r, gob)
		for block, end := layout.Blocks(gob); block < end; block++ {
			catchUp()
			for range block % 3 {
				w.write(1, map[bool]uint{true: 9, false: 10}[intra])
			}
			readMacroblock(&r, &d.macroblock, Vector{}, intra)
		}
		catchUp()
	}
	return w.finish()
}

func TestStuffingAndUnalignedGOBs(t *testing.T) {
	layout, coded := smallCoding(t)
	var stream []byte
	for n, gobs := range coded.gobs {
		stream = append(stream, stuffed(layout, gobs, n == 0)...)
	}
	const endOfSequence = "\x00\x00\xfc"
	got, concealed := decodeStream(t, strings.NewReader(string(stream)+endOfSequence))
	if concealed != 0 || !slices.EqualFunc(got, coded.reconstructions, samePixels) {
		t.Errorf("%d GOBs concealed, or wrong pixels", concealed)
	}
	checkAgreement(t, moving(layout.Size, 3, 1), got, ffmpegDecode(t, stream, layout.Size, fps))
}

func TestStreamMayChangeSizeAtAnIPicture(t *testing.T) {
	_, small := smallCoding(t)
	large := encode(t, Config{Layout: mustLayout(t, qcif), FrameRate: fps, HalfPixel: true}, moving(qcif, 2, 1), 8, plainInter(8))
	got, _ := decodeStream(t, bytes.NewReader(append(small.stream(), large.stream()...)))
	if !slices.EqualFunc(got, append(small.reconstructions, large.reconstructions...), samePixels) {
		t.Error("wrong pixels")
	}
}

func TestStreamErrors(t *testing.T) {
	_, coded := smallCoding(t)
	large := encode(t, Config{Layout: mustLayout(t, qcif), FrameRate: fps, HalfPixel: true}, moving(qcif, 2, 1), 8, plainInter(8))
	then := func(r io.Reader) io.Reader { return io.MultiReader(bytes.NewReader(coded.stream()), r) }
	for want, stream := range map[string]io.Reader{
		"not an H.263 stream":               strings.NewReader("YUV4MPEG2 W176 H144"),
		"picture 4: damaged picture header": then(strings.NewReader("\x00\x00\x80\x02")),
		"a P picture of 176x144 follows":    then(bytes.NewReader(large.gobs[1][0])),
		"after 3 pictures: disk on fire":    then(iotest.ErrReader(errors.New("disk on fire"))),
		"picture 3: longer than":            then(bytes.NewReader(bytes.Repeat([]byte{0xff}, maxPictureBytes))),
	} {
		if got := drain(t, stream, 5); len(got) != 1 || !strings.Contains(got[0].Error(), want) {
			t.Errorf("got %v, want %q", got, want)
		}
	}
}

// drain decodes a stream that must end within limit calls, and returns its errors.
func drain(t *testing.T, stream io.Reader, limit int) (faults []error) {
	t.Helper()
	d := NewStreamDecoder(stream)
	for range limit {
		switch p, err := d.Next(); {
		case errors.Is(err, io.EOF):
			return faults
		case err != nil:
			faults = append(faults, err)
		case p == nil:
			t.Fatal("neither a picture nor an error")
		}
	}
	t.Fatal("the stream does not end")
	return nil
}

func TestStreamSurvivesDamage(t *testing.T) {
	_, coded := smallCoding(t)
	stream := coded.stream()
	for bit := range 8 * len(stream) {
		damaged := slices.Clone(stream)
		damaged[bit/8] ^= 1 << (bit % 8)
		drain(t, bytes.NewReader(damaged), 6)
	}
	for length := range stream {
		drain(t, bytes.NewReader(stream[:length]), 5)
	}
}

func FuzzDecoder(f *testing.F) {
	layout, coded := smallCoding(f)
	for _, gobs := range coded.gobs {
		f.Add(gobs[0], gobs[1], gobs[2])
	}
	f.Add([]byte{}, []byte{0, 0, 0x84, 0x47, 0xff}, bytes.Repeat([]byte{0xff}, 50))
	f.Fuzz(func(t *testing.T, a, b, c []byte) {
		d := NewDecoder(layout)
		d.Decode([][]byte{a, b, c, a})
		d.Decode([][]byte{a})
		if !samePixels(d.Decode(coded.gobs[0]), coded.reconstructions[0]) {
			t.Error("an I picture did not wipe out the damage")
		}
	})
}

func FuzzStreamDecoder(f *testing.F) {
	_, coded := smallCoding(f)
	f.Add(coded.stream())
	size := standardSizes[0]
	f.Add(encode(f, Config{Layout: mustLayout(f, size), FrameRate: fps, HalfPixel: true}, moving(size, 2, 1), 31, plainInter(31)).stream())
	f.Fuzz(func(t *testing.T, stream []byte) { drain(t, bytes.NewReader(stream), len(stream)/3+2) })
}
