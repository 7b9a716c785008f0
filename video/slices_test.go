package video

import (
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

// A slicedPair is two frames at a fixed quantizer, and the encoder that has just coded the second.
type slicedPair struct {
	Coder
	coding  Coding
	source  *picture.Picture
	units   [2][][]byte
	bundles []Bundle
}

func codeSlicedPair(t *testing.T, coding Coding) (p slicedPair) {
	t.Helper()
	size := picture.Size{Width: 64, Height: 48}
	clip, err := source.Open(t.Context(), source.Spec{Name: "builtin:action", Size: size})
	if err != nil {
		t.Fatal(err)
	}
	defer clip.Close()
	coding.Quantizer, coding.Modes, coding.HalfPixel = 4, PerMacroblock, true
	p.coding = coding
	if p.Coder, err = NewCoder(size, clip.FrameRate(), coding); err != nil {
		t.Fatal(err)
	}
	p.source = picture.New(size)
	for n := range p.units {
		if err := clip.Read(5*n, p.source); err != nil {
			t.Fatal(err)
		}
		plan, err := p.Encode(p.source, &Request{})
		if err != nil {
			t.Fatal(err)
		}
		for _, unit := range plan.Units {
			p.units[n] = append(p.units[n], slices.Clone(unit))
		}
		p.bundles = plan.Bundles
	}
	return p
}

// meanOverAllLosses decodes the second frame in every way that its units can be lost.
func (p *slicedPair) meanOverAllLosses(t *testing.T, losses []float64) (mse float64) {
	for pattern := range 1 << len(losses) {
		chance, units := 1.0, slices.Clone(p.units[1])
		for i, loss := range losses {
			if pattern>>i&1 == 1 {
				chance, units[i] = chance*loss, nil
			} else {
				chance *= 1 - loss
			}
		}
		if chance == 0 {
			continue
		}
		d, err := NewDecoder(p.source.Size(), p.coding)
		if err != nil {
			t.Fatal(err)
		}
		d.Decode(p.units[0])
		mse += chance * picture.MSE(p.source, d.Decode(units))
	}
	return mse
}

func TestTheEstimateOfSlicesIsTheMeanOverAllLosses(t *testing.T) {
	for _, c := range []struct {
		coding Coding
		// tolerance is rounding alone, unless the estimate guesses the fate of a distant
		// macroblock to interpolate from, or a neighbour can lack its residual.
		tolerance float64
	}{
		{Coding{SliceSize: 350}, 1e-4},
		{Coding{SliceSize: 350, Dispersed: true}, 1e-4},
		{Coding{SliceSize: 450, Dispersed: true, IntraPeriod: 1}, 0.04},
		{Coding{SliceSize: 700, Partitioned: true, IntraPeriod: 1}, 0.04},
		{Coding{Partitioned: true}, 0.02},
		{Coding{Dispersed: true, Partitioned: true}, 0.02},
	} {
		p := codeSlicedPair(t, c.coding)
		if len(p.bundles) < 2 || len(p.bundles) > 8 || !slices.IsSortedFunc(p.bundles, func(a, b Bundle) int { return int(a.Part) - int(b.Part) }) {
			t.Fatalf("%+v: the bundles are %+v", c.coding, p.bundles)
		}
		losses, above := make([]float64, len(p.bundles)), 1.0
		for i, bundle := range p.bundles {
			losses[i] = 0.1 + 0.05*float64(i)
			p.SetLoss(1, bundle, losses[i], above)
			above = losses[i]
		}
		want := p.meanOverAllLosses(t, losses)
		if got := p.Estimate(); !(math.Abs(got-want) <= c.tolerance*want) {
			t.Errorf("%+v: expected %v, where decoders give %v", c.coding, got, want)
		}
		losses[0] = 1
		gain := p.meanOverAllLosses(t, losses)
		losses[0] = 0
		gain -= p.meanOverAllLosses(t, losses)
		// It counts in its own frame, and again in the next to be coded.
		if got := p.Worth(1, p.bundles[0]); !(math.Abs(got-2*gain) <= 2*c.tolerance*2*gain) {
			t.Errorf("%+v: the first unit is worth %v, where decoders gain %v in a frame", c.coding, got, gain)
		}
	}
}

func TestTheEstimateOfAnIPictureIsExactOnceItsLossesAreKnown(t *testing.T) {
	p := codeSlicedPair(t, Coding{SliceSize: 700, Partitioned: true, IntraPeriod: 1})
	losses := make([]float64, len(p.bundles))
	for pattern := range 1 << len(losses) {
		for i, bundle := range p.bundles {
			losses[i] = float64(pattern >> i & 1)
			p.SetLoss(1, bundle, losses[i], losses[max(i-1, 0)])
		}
		if got, want := p.Estimate(), p.meanOverAllLosses(t, losses); !(math.Abs(got-want) <= 1e-4*want) {
			t.Errorf("losses %v: expected %v, where the decoder gives %v", losses, got, want)
		}
	}
}
