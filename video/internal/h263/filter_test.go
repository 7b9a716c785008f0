package h263

import (
	"bytes"
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

func mustParse(t *testing.T, data []byte) *Parser {
	t.Helper()
	var p Parser
	if _, at, err := p.Parse(data); err != nil {
		t.Fatalf("byte %d: %v", at, err)
	}
	return &p
}

func (p *Parser) atStrength(f Filter, strength int) (segments [][]byte) {
	for i := range p.segments {
		segments = append(segments, p.appendSegment(nil, &p.segments[i], f, strength))
	}
	return segments
}

func randomPictures(t *testing.T, seed uint64) [][][]byte {
	size := picture.Size{Width: 64, Height: 48}
	return encode(t, Config{Layout: mustLayout(t, size), FrameRate: fps, HalfPixel: true}, moving(size, 3, seed), 8, randomChoices(seed)).gobs
}

func TestShrinkTakesTheLeastStrength(t *testing.T) {
	random := newRandom(1)
	for _, gobs := range slices.Concat(randomPictures(t, 1), randomPictures(t, 2)) {
		original := slices.Concat(gobs...)
		p := mustParse(t, original)
		for _, f := range []Filter{Requantize, LowPass, ChromaLowPass} {
			var all [][][]byte
			for strength := range f.strongest() + 1 {
				all = append(all, p.atStrength(f, strength))
			}
			if !bytes.Equal(slices.Concat(all[0]...), original) {
				t.Fatalf("filter %d changes a picture at strength 0", f)
			}
			for range 15 {
				target := random.IntN(len(original))
				checkShrunk(t, p.Shrink(nil, f, target), all, target)
			}
		}
	}
}

// checkShrunk compares a picture with its segments at every strength.
func checkShrunk(t *testing.T, got []byte, all [][][]byte, target int) {
	t.Helper()
	least := slices.IndexFunc(all, func(segments [][]byte) bool { return len(slices.Concat(segments...)) <= target })
	if least < 0 {
		if !bytes.Equal(got, slices.Concat(all[len(all)-1]...)) {
			t.Fatalf("no strength gives %d bytes, but the greatest was not taken", target)
		}
		return
	}
	if len(got) > target {
		t.Fatalf("%d bytes for a target of %d, which strength %d meets", len(got), target, least)
	}
	for i, segment := range slices.Collect(Segments(got)) {
		if !bytes.Equal(segment, all[least][i]) && !bytes.Equal(segment, all[least-1][i]) {
			t.Fatalf("GOB %d is at neither strength %d nor the one before", i, least)
		}
	}
}

func TestRequantizedLevelsAndSkips(t *testing.T) {
	gobs := encode(t, Config{Layout: mustLayout(t, qcif), FrameRate: fps}, moving(qcif, 2, 3), 4, plainInter(4)).gobs[1]
	before := mustParse(t, slices.Concat(gobs...))
	emptied := 0
	for _, strength := range []int{1, 3, 30} {
		after := mustParse(t, slices.Concat(before.atStrength(Requantize, strength)...))
		for block, m := range after.macroblocks {
			old, quantizer := &before.macroblocks[block], min(4+strength, 31)
			if m.quantizer != quantizer || m.vector != old.vector || m.mode == Inter && m.vector == (Vector{}) && m.pattern() == 0 {
				t.Fatalf("strength %d, macroblock %d: quantizer %d, vector %v, pattern %b", strength, block, m.quantizer, m.vector, m.pattern())
			}
			if m.mode == Skip && old.mode != Skip {
				emptied++
			}
			for i := range 64 * allBlocks {
				// At quantizer 4, level l stands for 8l + 3 away from zero (6.2.1).
				level := levelAt(&old.macroblock, i/64, i%64)
				want := math.Trunc((8*level + math.Copysign(3, level)) / float64(2*quantizer))
				if got := levelAt(&m.macroblock, i/64, i%64); got != want {
					t.Fatalf("strength %d: level %v became %v, not %v", strength, level, got, want)
				}
			}
		}
	}
	if emptied == 0 {
		t.Error("no macroblock became skipped")
	}
}

func levelAt(m *macroblock, block, position int) float64 {
	if m.mode == Skip || m.blocks[block].present>>position&1 == 0 {
		return 0
	}
	return float64(m.blocks[block].values[position])
}

// zigzagSpectrum is the DCT by its definition, read along the antidiagonals.
func zigzagSpectrum(block window) (spectrum []float64) {
	var basis [8][8]float64
	for i := range 64 {
		if basis[i/8][i%8] = math.Cos(float64((2*(i%8)+1)*(i/8))*math.Pi/16) / 2; i < 8 {
			basis[0][i] /= math.Sqrt2
		}
	}
	for diagonal := range 15 {
		for step := range diagonal + 1 {
			u, v := step, diagonal-step
			if diagonal%2 == 1 {
				u, v = v, u
			}
			if u < 8 && v < 8 {
				sum := 0.0
				for i := range 64 {
					sum += float64(block.Pixels[i/8*block.Stride+i%8]) * basis[u][i%8] * basis[v][i/8]
				}
				spectrum = append(spectrum, sum)
			}
		}
	}
	return spectrum
}

func TestLowPassLeavesNothingAboveTheCut(t *testing.T) {
	layout := mustLayout(t, picture.Size{Width: 48, Height: 16})
	source := noise(layout.Size, newRandom(4), 90, 120, 165) // far from clipping
	c := encode(t, Config{Layout: layout, FrameRate: fps}, []*picture.Picture{source}, 3, plainInter(3))
	p := mustParse(t, c.stream())
	for _, cut := range []int{0, 1, 2, 9, 35, 62} {
		filtered := NewDecoder(layout).Decode(p.atStrength(LowPass, 63-cut))
		for i := range layout.Columns * allBlocks {
			want := zigzagSpectrum(blockWindow(c.reconstructions[0], i/allBlocks, 0, i%allBlocks))
			clear(want[cut+1:])
			for position, got := range zigzagSpectrum(blockWindow(filtered, i/allBlocks, 0, i%allBlocks)) {
				// Rounding pixels moves a coefficient by at most 4, and the least level stands for 9.
				if !(math.Abs(got-want[position]) <= 4) {
					t.Fatalf("cut %d: coefficient %d is %.1f, not %.1f", cut, position, got, want[position])
				}
			}
		}
	}
}

func TestParserRefusesWhatCannotBeTakenInPieces(t *testing.T) {
	// skipped writes a P picture of skipped macroblocks, in which only GOB 1 has a header.
	skipped := func(frameID int, aligned bool) []byte {
		var w bitWriter
		(&pictureHeader{size: qcif, quantizer: 5}).write(&w)
		for gob := range 9 {
			if gob == 1 {
				if aligned {
					w.finish()
				}
				gobHeader{gob, frameID, 5}.write(&w)
			}
			w.write(1<<11-1, 11)
		}
		w.write(startCode<<gobNumberBits|endOfSequence, startCodeBits+gobNumberBits)
		return w.finish()
	}
	mustParse(t, skipped(interFrameID, true))
	var inheriting bitWriter
	inheriting.write(startCode<<gobNumberBits<<8, 30)
	inheriting.write(0b10_000_111_000_001_000_001_0_00101_0, 27)
	for reason, data := range map[string][]byte{
		"GFID": skipped(2, true), "does not start on a byte": skipped(interFrameID, false), "UFEP 0": append(inheriting.finish(), 0xff, 0xff, 0xff),
	} {
		if _, _, err := new(Parser).Parse(data); err == nil || !bytes.Contains([]byte(err.Error()), []byte(reason)) {
			t.Errorf("got %v, which should say %q", err, reason)
		}
	}
}
