package h263

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/internal/videotest"
	"github.com/vidsim/vidsim/video/picture"
)

// twoLayers is one picture, coded with random modes and quantizers.
type twoLayers struct {
	gobs           [][]byte
	base, enhanced *picture.Picture
}

var enhancedModes = []Mode{Skip, Inter, Intra, Lifted, Upward, Bidirectional}

func enhanceRandomly(t testing.TB, config Config, sources []*picture.Picture, refresh int, among []Mode, random *rand.Rand) (coded []twoLayers) {
	base := NewEncoder(config)
	e := NewEnhancer(config, base, refresh)
	for _, source := range sources {
		base.Begin(source, 16)
		for gob := range config.Layout.GOBs {
			first, end := config.Layout.Blocks(gob)
			base.Encode(nil, gob, 16, slices.Repeat([]Mode{Inter}, end-first))
		}
		e.Begin(source, 6)
		var gobs [][]byte
		for gob := range config.Layout.GOBs {
			gobs = append(gobs, enhanceGOB(t, e, gob, 1+random.IntN(MaxQuantizer), func() Mode { return among[random.IntN(len(among))] }))
		}
		coded = append(coded, twoLayers{gobs, videotest.Clone(base.Reconstruction()), videotest.Clone(e.Reconstruction())})
	}
	return coded
}

// enhanceGOB codes a GOB, and holds its prices to what was written.
func enhanceGOB(t testing.TB, e *Enhancer, gob, quantizer int, choose func() Mode) []byte {
	layout := e.forward.layout
	first, end := layout.Blocks(gob)
	var modes []Mode
	var priced, measured float64
	for block := first; block < end; block++ {
		mode := choose()
		if e.RefreshDue(block) {
			mode = Upward
		}
		modes, priced = append(modes, mode), priced+e.Trial(block, mode, quantizer).Distortion
	}
	size := e.Size(gob, quantizer, modes)
	data := e.Encode(nil, gob, quantizer, modes)
	for block := first; block < end; block++ {
		column, row := layout.position(block)
		measured += float64(kernels.SquaredError(blockWindow(e.forward.source, column, row, 0), blockWindow(e.Reconstruction(), column, row, 0)))
	}
	if len(data) != size || !(math.Abs(priced-measured) <= 0.1*measured+64*float64(end-first)) {
		t.Fatalf("GOB %d was priced at %d bytes and an error of %.0f, but has %d and %.0f", gob, size, priced, len(data), measured)
	}
	return data
}

func layeredConfig(t *testing.T, size picture.Size, seed uint64) Config {
	return Config{Layout: mustLayout(t, size), FrameRate: picture.FrameRate{Frames: 30, Seconds: 1}, HalfPixel: seed&1 == 0, Optimize: seed&2 == 0}
}

func TestTheEnhancementLayerDecodesToItsReconstruction(t *testing.T) {
	for seed, size := range []picture.Size{{Width: 176, Height: 144}, {Width: 16, Height: 16}, {Width: 75, Height: 50}, {Width: 32, Height: 420}} {
		config := layeredConfig(t, size, uint64(seed))
		d := NewEnhancedDecoder(config.Layout)
		for n, c := range enhanceRandomly(t, config, moving(size, 8, uint64(seed)), 5, enhancedModes, newRandom(uint64(seed))) {
			if !videotest.SamePixels(d.Decode(c.base, c.gobs), c.enhanced) {
				t.Fatalf("%v: picture %d differs from the encoder's", size, n)
			}
			for gob, part := range slices.Collect(Segments(slices.Concat(c.gobs...))) {
				if number, enhances := Identify(part); number != gob || !enhances {
					t.Fatalf("%v: part %d of picture %d is taken for GOB %d, enhancing: %v", size, gob, n, number, enhances)
				}
			}
		}
	}
}

func TestTheBaseLayerConcealsMissingAndCutGOBs(t *testing.T) {
	size := picture.Size{Width: 64, Height: 48}
	config, random := layeredConfig(t, size, 0), newRandom(1)
	d := NewEnhancedDecoder(config.Layout)
	for n, c := range enhanceRandomly(t, config, moving(size, 20, 1), 0, enhancedModes, random) {
		c.gobs[0], c.gobs[1] = nil, c.gobs[1][:random.IntN(len(c.gobs[1])-1)]
		if !videotest.SamePixels(d.Decode(c.base, c.gobs[:2]), c.base) {
			t.Fatalf("picture %d is not the base layer's", n)
		}
	}
}

func TestARunOfRefreshesEndsAllDrift(t *testing.T) {
	const run = 7
	size := picture.Size{Width: 96, Height: 80}
	for seed := range uint64(8) {
		for _, refresh := range []int{run, 0} {
			config := layeredConfig(t, size, seed)
			d, recovered := NewEnhancedDecoder(config.Layout), false
			for n, c := range enhanceRandomly(t, config, moving(size, 2*run, seed), refresh, []Mode{Inter}, newRandom(seed)) {
				if n < run {
					c.gobs = nil
				}
				recovered = videotest.SamePixels(d.Decode(c.base, c.gobs), c.enhanced)
			}
			if recovered != (refresh > 0) {
				t.Errorf("seed %d, refresh %d: recovered is %v", seed, refresh, recovered)
			}
		}
	}
}
