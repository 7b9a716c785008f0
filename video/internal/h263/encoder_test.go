package h263

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

// encodeAll codes a picture in one mode.
func encodeAll(e *Encoder, source *picture.Picture, quantizer int, mode Mode) {
	e.Begin(source, quantizer)
	for gob := range e.layout.GOBs {
		first, end := e.layout.Blocks(gob)
		e.Encode(nil, gob, quantizer, slices.Repeat([]Mode{mode}, end-first))
	}
}

func TestLayout(t *testing.T) {
	for _, c := range []struct{ width, height, gobs, lastBlocks int }{
		{16, 16, 1, 1}, {176, 144, 9, 11}, {352, 288, 18, 22}, {704, 576, 18, 88}, {1408, 1152, 18, 352},
		{17, 400, 25, 2}, {16, 401, 13, 2}, {1280, 720, 23, 80}, {16, 800, 25, 2}, {16, 801, 13, 3}, {2048, 1152, 18, 512},
	} {
		layout := mustLayout(t, picture.Size{Width: c.width, Height: c.height})
		first, end := layout.Blocks(layout.GOBs - 1)
		if layout.GOBs != c.gobs || end-first != c.lastBlocks || end != layout.Columns*layout.Rows {
			t.Errorf("%+v: %d GOBs, the last from %d to %d", c, layout.GOBs, first, end)
		}
	}
	for _, size := range []picture.Size{{}, {Width: 15, Height: 99}, {Width: 99, Height: -16}, {Width: 2049, Height: 16}, {Width: 16, Height: 1153}} {
		if _, err := NewLayout(size); err == nil || !strings.Contains(err.Error(), size.String()) {
			t.Errorf("%v: got %v", size, err)
		}
	}
}

func TestTemporalReferences(t *testing.T) {
	for _, c := range []struct {
		size picture.Size
		rate picture.FrameRate
		want []int
	}{
		{qcif, fps, []int{0, 1, 2, 3, 4}},
		{qcif, picture.FrameRate{Frames: 10, Seconds: 1}, []int{0, 3, 6, 9, 12}},
		{qcif, picture.FrameRate{Frames: 25, Seconds: 1}, []int{0, 1, 2, 4, 5}},
		{qcif, picture.FrameRate{Frames: 60, Seconds: 1}, []int{0, 1, 2, 3, 4}},
		{qcif, picture.FrameRate{Frames: 1, Seconds: 3}, []int{0, 90, 180, 14, 104}},
		{picture.Size{Width: 32, Height: 32}, picture.FrameRate{Frames: 5, Seconds: 1}, []int{0, 3, 6, 9, 12}},
	} {
		var got []int
		for _, gobs := range encode(t, Config{Layout: mustLayout(t, c.size), FrameRate: c.rate, HalfPixel: false}, moving(c.size, 5, 1), 31, plainInter(31)).gobs {
			got = append(got, int(gobs[0][2]<<6|gobs[0][3]>>2))
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%v at %v: got %v, want %v", c.size, c.rate, got, c.want)
		}
	}
}

// Besides what it says, this checks each GOB's Size, in encode.
func TestDecodersMatchTheReconstruction(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		height := rapid.OneOf(rapid.IntRange(16, 80), rapid.SampledFrom([]int{401, 430, 830})).Draw(r, "height")
		layout := mustLayout(t, picture.Size{Width: rapid.IntRange(16, 70).Draw(r, "width"), Height: height})
		seed, halfPixel := rapid.Uint64().Draw(r, "seed"), rapid.Bool().Draw(r, "half pixel")
		random := newRandom(seed)
		sources := append(moving(layout.Size, 3, seed),
			noise(layout.Size, random, 0, 255), noise(layout.Size, random, 0), noise(layout.Size, random, 255), noise(layout.Size, random, 128))
		config := Config{Layout: layout, FrameRate: fps, HalfPixel: halfPixel, Optimize: rapid.Bool().Draw(r, "optimize")}
		coded := encode(t, config, sources, 1+random.IntN(MaxQuantizer), randomChoices(seed))
		whole := decodeStream(t, coded.stream())
		d := NewDecoder(layout)
		for n, want := range coded.reconstructions {
			if !videotest.SamePixels(d.Decode(coded.gobs[n]), want) || !videotest.SamePixels(whole[n], want) {
				r.Fatalf("picture %d differs", n)
			}
			for block, v := range coded.vectors[n] {
				if !pointsInside(layout, block, v) || !halfPixel && (v.X|v.Y)&1 != 0 {
					r.Fatalf("picture %d, macroblock %d has the vector %v", n, block, v)
				}
			}
		}
	})
}

// unroundedLuma decodes a macroblock by the formulas, in floating point.
func unroundedLuma(e *Encoder, block int, mode Mode, quantizer int) (luma [256]float64) {
	m, prediction := e.quantize(block, mode, quantizer), [256]uint8{}
	if m.mode != Intra {
		predictLuma(&prediction, e.frames.reference, block%e.layout.Columns, block/e.layout.Columns, m.vector)
	}
	for b, sent := range m.blocks[:lumaBlocks] {
		var coefficients [64]float64
		for i, level := range sent.values {
			if m.mode != Skip && sent.present>>i&1 == 1 {
				magnitude := quantizer*(2*int(abs(level))+1) - (quantizer+1)%2
				coefficients[zigzag[i]] = math.Copysign(float64(magnitude), float64(level))
			}
		}
		if m.mode == Intra {
			coefficients[0] = 8 * float64(sent.values[0])
		}
		for i, sample := range exactInverse(coefficients) {
			at := 16*(8*(b/2)+i/8) + 8*(b%2) + i%8
			luma[at] = float64(prediction[at]) + sample
		}
	}
	return luma
}

// distance returns the root of the squared error of a macroblock with drift.
func distance[T uint8 | float64](source [256]uint8, decoded [256]T, drift [256]float32) (total float64) {
	for i, pixel := range decoded {
		total += math.Pow(float64(source[i])-float64(pixel)-float64(drift[i]), 2)
	}
	return math.Sqrt(total)
}

func TestTrialDistortionMatchesThePixels(t *testing.T) {
	layout, random := mustLayout(t, picture.Size{Width: 64, Height: 48}), newRandom(1)
	// Stripes after a flat picture need levels far above 127 at fine quantizers.
	flat, striped := noise(layout.Size, random, 100), picture.New(layout.Size)
	for i := range striped.Y.Pixels {
		striped.Y.Pixels[i] = uint8(70 + 120*(i/4%2))
	}
	for _, sources := range [][]*picture.Picture{moving(layout.Size, 2, 1), {flat, striped}} {
		for _, quantizer := range []int{1, 2, 3, 8, 15} {
			for i, mode := range []Mode{Skip, Inter, Intra, Inter, Intra} {
				e := NewEncoder(Config{Layout: layout, FrameRate: fps, HalfPixel: true, Optimize: i > 2})
				encodeAll(e, sources[0], 5, Intra)
				encodeAll(e, sources[1], quantizer, mode)
				checkTrials(t, e, mode, quantizer)
			}
		}
	}
}

// checkTrials changes the drift of each macroblock of a coded picture in turn.
func checkTrials(t *testing.T, e *Encoder, mode Mode, quantizer int) {
	t.Helper()
	random := newRandom(uint64(quantizer))
	for block := range e.layout.BlockCount() {
		column, row := e.layout.position(block)
		source, pixels := lumaBlock(e.source, column, row), lumaBlock(e.Reconstruction(), column, row)
		unrounded, length := unroundedLuma(e, block, mode, quantizer), e.Trial(block, mode, quantizer).Bits
		for _, strength := range []float64{3, 20, 0} {
			var drift, felt [256]float32
			for i := range drift {
				drift[i] = float32(strength * (random.NormFloat64() + float64(i%16+i/64)/10))
			}
			if e.SetDrift(block, &drift); strength == 0 {
				e.SetDrift(block, nil)
			}
			if mode == Inter {
				felt = drift
			}
			clear(drift[:]) // the encoder must not have kept it
			trial := e.Trial(block, mode, quantizer)
			got, exact, rounded := math.Sqrt(trial.Distortion), distance(source, unrounded, felt), distance(source, pixels, felt)
			// Rounding 256 pixels by up to a half moves a macroblock by up to 8.
			if !(math.Abs(got-exact) <= 0.25) || !(math.Abs(got-rounded) <= 8) || trial.Bits != length {
				t.Fatalf("mode %d, quantizer %d, drift %v: got %+v, want %d bits and %.1f, or %.0f after rounding",
					mode, quantizer, strength, trial, length, exact*exact, rounded*rounded)
			}
		}
	}
}

func TestBeginClearsDrift(t *testing.T) {
	layout := mustLayout(t, picture.Size{Width: 16, Height: 16})
	sources := moving(layout.Size, 3, 1)
	plain, drifted := NewEncoder(Config{Layout: layout, FrameRate: fps, HalfPixel: true}), NewEncoder(Config{Layout: layout, FrameRate: fps, HalfPixel: true})
	for _, source := range sources {
		drifted.SetDrift(0, &[256]float32{7: 100})
		encodeAll(plain, source, 5, Inter)
		encodeAll(drifted, source, 5, Inter)
		if got, want := drifted.Trial(0, Inter, 5), plain.Trial(0, Inter, 5); got != want {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
}

func TestStillMacroblocksAreWrittenAsSkipped(t *testing.T) {
	e := NewEncoder(Config{Layout: mustLayout(t, qcif), FrameRate: fps, HalfPixel: true})
	encodeAll(e, moving(qcif, 1, 1)[0], 8, Intra)
	e.Begin(videotest.Clone(e.Reconstruction()), 8)
	modes := slices.Repeat([]Mode{Inter}, 11)
	// A prefix, then PSC, TR 1, a QCIF P picture, PQUANT 8, and eleven CODs.
	want := []byte{0xaa, 0, 0, 0b100000_00, 0b000001_10, 0b000_010_1_0, 0b000_01000, 0b0_0_111111, 0b11111_000}
	if got := e.Encode([]byte{0xaa}, 0, 8, modes); !bytes.Equal(got, want) || slices.Max(modes) != Skip {
		t.Errorf("got %08b in modes %v, want %08b", got, modes, want)
	}
	if got := e.Trial(20, Inter, 8); got != (Trial{Bits: 1}) {
		t.Errorf("got %+v", got)
	}
}

func TestForcedUpdatesAreTimelyAndStaggered(t *testing.T) {
	layout, random := mustLayout(t, picture.Size{Width: 128, Height: 64}), newRandom(1)
	e, lastIntra := NewEncoder(Config{Layout: layout, FrameRate: fps, HalfPixel: false}), make([]int, layout.BlockCount())
	encodeAll(e, noise(layout.Size, random), 8, Intra)
	for n := 1; n <= 280; n++ {
		e.Begin(noise(layout.Size, random), 8) // so that every macroblock has coefficients
		modes := make([]Mode, layout.BlockCount())
		plainInter(8)(e, 0, modes)
		for gob := range layout.GOBs {
			first, end := layout.Blocks(gob)
			e.Encode(nil, gob, 8, modes[first:end])
		}
		refreshed := 0
		for block, mode := range modes {
			if age := n - lastIntra[block]; mode == Intra && age < 100 || mode != Intra && age >= 132 {
				t.Fatalf("macroblock %d has mode %d, %d pictures after it was intra", block, mode, age)
			}
			if mode == Intra {
				lastIntra[block], refreshed = n, refreshed+1
			}
		}
		if refreshed > 1 {
			t.Fatalf("%d of 32 macroblocks fell due in picture %d", refreshed, n)
		}
	}
}

func TestMisuseIsNamed(t *testing.T) {
	e, source := NewEncoder(Config{Layout: mustLayout(t, qcif), FrameRate: fps, HalfPixel: true}), picture.New(qcif)
	e.Begin(source, 8)
	for want, misuse := range map[string]func(){
		"quantizer 0 ":   func() { e.Trial(0, Intra, 0) },
		"quantizer 32 ":  func() { e.Encode(nil, 0, 32, make([]Mode, 11)) },
		"128x96 picture": func() { e.Begin(picture.New(standardSizes[0]), 8) },
	} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if message, _ := recover().(string); !strings.Contains(message, want) {
					t.Errorf("got %q", message)
				}
			}()
			misuse()
		})
	}
}
