package h263

import (
	"bytes"
	"math"
	"math/bits"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

func TestSteppedQuantizersAreSizedCountedAndDecoded(t *testing.T) {
	size, rate := picture.Size{Width: 176, Height: 144}, picture.FrameRate{Frames: 30, Seconds: 1}
	layout, sources, random := mustLayout(t, size), moving(size, 8, 1), newRandom(5)
	e, d := NewEncoder(Config{Layout: layout, FrameRate: rate, HalfPixel: true}), NewDecoder(layout)
	var stream []byte
	var ours []*picture.Picture
	for _, source := range sources {
		e.Begin(source, 8)
		gobs := make([][]byte, layout.GOBs)
		for gob := range gobs {
			start := 1 + random.IntN(MaxQuantizer)
			var quantizers []int
			var modes []Mode
			first, end := layout.Blocks(gob)
			for block, inForce := first, start; block < end; block++ {
				mode, q := Mode(random.IntN(3)), min(max(inForce+random.IntN(5)-MaxStep, 1), MaxQuantizer)
				if e.allowed(mode) == Inter && random.IntN(3) == 0 {
					q = NoLevels
					checkNoLevels(t, e, block)
				}
				if quantizers, modes = append(quantizers, q), append(modes, mode); q != NoLevels && !e.Skips(block, mode, q) {
					inForce = q
					checkCensus(t, e, block, e.allowed(mode), q)
				}
			}
			want := e.SteppedSize(gob, start, quantizers, modes)
			if gobs[gob] = e.EncodeStepped(nil, gob, start, quantizers, modes); len(gobs[gob]) != want {
				t.Fatalf("a GOB of %d bytes was sized at %d", len(gobs[gob]), want)
			}
		}
		if !videotest.SamePixels(d.Decode(gobs), e.Reconstruction()) {
			t.Fatal("the decoder's picture is not the encoder's")
		}
		stream, ours = append(stream, bytes.Join(gobs, nil)...), append(ours, videotest.Clone(e.Reconstruction()))
	}
	checkAgreement(t, sources, ours, ffmpegDecode(t, stream, size, rate))
}

func checkNoLevels(t *testing.T, e *Encoder, block int) {
	var source, predicted [256]uint8
	column, row := e.layout.position(block)
	predictLuma(&source, e.source, column, row, Vector{})
	predictLuma(&predicted, e.frames.reference, column, row, e.Vectors()[block])
	want := float64(kernels.SquaredError(packed(&source), packed(&predicted)))
	if got := e.TrialNoLevels(block).Distortion; !(math.Abs(got-want) <= 2+want/100) {
		t.Fatalf("a vector alone is said to leave an error of %v, and leaves %v", got, want)
	}
}

// checkCensus sets the census against the levels that are really written.
func checkCensus(t *testing.T, e *Encoder, block int, mode Mode, quantizer int) {
	var c Census
	e.Census(&c, block, mode)
	written := 0
	for _, b := range e.quantize(block, mode, quantizer).blocks {
		written += bits.OnesCount64(b.present)
	}
	if c.Levels[quantizer] != written || !slices.IsSorted(append(c.Zeroed[:], c.Energy)) {
		t.Fatalf("at quantizer %d, %d levels are written, and the census is %v", quantizer, written, c)
	}
}
