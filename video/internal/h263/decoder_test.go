package h263

import (
	"bytes"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

// smallCoding returns three pictures of three GOBs each.
func smallCoding(t testing.TB) (Layout, coding) {
	layout := mustLayout(t, picture.Size{Width: 48, Height: 44})
	return layout, encode(t, Config{Layout: layout, FrameRate: fps, HalfPixel: true}, moving(layout.Size, 3, 1), 8, plainInter(20))
}

// afterLoss returns what a picture should be when its predecessor was intact.
func afterLoss(layout Layout, c coding, n int, lost []bool) *picture.Picture {
	want, previous := videotest.Clone(c.reconstructions[n]), picture.New(layout.Size)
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
			if !videotest.SamePixels(decodeAfter(layout, coded, n, gobs), afterLoss(layout, coded, n, lost)) {
				t.Fatalf("%v, picture %d: wrong pixels after losing %v", size, n, lost)
			}
		}
	}
}

// macroblockEnds returns the bit at which each macroblock of a GOB ends in its packet, by writing them again.
func macroblockEnds(t *testing.T, gobs [][]byte, gob int) (ends []int) {
	t.Helper()
	var p Parser
	if _, _, err := p.Parse(slices.Concat(gobs...)); err != nil {
		t.Fatal(err)
	}
	p.measure(Requantize, 0)
	s := p.segments[gob]
	end := s.headerBits
	for _, m := range p.macroblocks[s.first:s.end] {
		end += m.bits
		ends = append(ends, end)
	}
	return ends
}

func TestADamagedGOBIsConcealedFromItsFirstIllegalMacroblock(t *testing.T) {
	layout, coded := smallCoding(t)
	for n, intact := range coded.gobs {
		for gob, packet := range intact {
			gobs, lost := slices.Clone(intact), make([]bool, layout.GOBs)
			lost[gob] = true
			want, ends := afterLoss(layout, coded, n, lost), macroblockEnds(t, intact, gob)
			check := func(data []byte) {
				if gobs[gob] = data; !videotest.SamePixels(decodeAfter(layout, coded, n, gobs), want) {
					t.Fatalf("picture %d, GOB %d: wrong pixels from % x", n, gob, data)
				}
			}
			check(intact[(gob+1)%len(intact)])
			for length, column := 0, 0; length <= len(packet); length++ {
				for ; column < len(ends) && ends[column] <= 8*length; column++ {
					plainPredict(want, coded.reconstructions[n], column, gob, Vector{}, 0)
				}
				check(packet[:length])
			}
			check(slices.Concat(packet, []byte{0, 0, 0, 0, 0, 1}))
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

func TestSegmentsResumeAtTheNextStartCode(t *testing.T) {
	layout, coded := smallCoding(t)
	before, gobs := slices.Concat(coded.gobs[0]...), coded.gobs[1]
	want := afterLoss(layout, coded, 1, []bool{false, true, false})
	for name, middle := range map[string][]byte{
		"missing":   nil,
		"cut short": gobs[1][:len(gobs[1])/2],
		"zeroed":    append(slices.Clone(gobs[1][:6]), make([]byte, 40)...),
	} {
		d := NewDecoder(layout)
		d.DecodeSegments(before)
		if !videotest.SamePixels(d.DecodeSegments(slices.Concat(gobs[0], middle, gobs[2])), want) {
			t.Errorf("%s: wrong pixels", name)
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
	got := decodeStream(t, slices.Concat(stream, []byte(endOfSequence)))
	if !slices.EqualFunc(got, coded.reconstructions, videotest.SamePixels) {
		t.Error("wrong pixels")
	}
	checkAgreement(t, moving(layout.Size, 3, 1), got, ffmpegDecode(t, stream, layout.Size, fps))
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
		if !videotest.SamePixels(d.Decode(coded.gobs[0]), coded.reconstructions[0]) {
			t.Error("an I picture did not wipe out the damage")
		}
	})
}
