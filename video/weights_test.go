package video

import (
	"image"
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

func TestWeightsGiveTheRegionItsImportance(t *testing.T) {
	m := region.Map{Columns: 5, Inside: []bool{true, true, false, false, false}}
	for _, importance := range []float64{0.1, 0.4, 0.9} {
		w := weightsOf(&region.Region{Importance: importance}, m)
		if !(math.Abs(2*w[0]/(2*w[0]+3*w[4])-importance) <= 1e-12) || slices.Max(w) != 1 {
			t.Errorf("an importance of %v gives %v", importance, w)
		}
	}
	if w := weightsOf(&region.Region{Importance: 0.9, Weight: 4}, m); !slices.Equal(w, []float64{1, 1, 0.25, 0.25, 0.25}) {
		t.Errorf("a weight of 4 gives %v", w)
	}
}

func TestTheWorthOfARepeatIsWeighted(t *testing.T) {
	source := picture.New(picture.Size{Width: 16, Height: 32})
	clear(source.Y.Pixels) // so that both GOBs are alike, and unlike the grey that would conceal them
	top := &region.Region{Finder: region.Rectangles{image.Rect(0, 0, 16, 16)}, Weight: 8}
	e, err := NewCoder(source.Size(), picture.FrameRate{Frames: 30, Seconds: 1}, Coding{Modes: PerMacroblock, Packing: 1, Region: top})
	if err != nil {
		t.Fatal(err)
	}
	r := Request{Classes: []Class{{Rate: sim.Mbps, Missing: NewLossCurve(0)}}, MTU: 1500, Time: sim.Second, Slots: []Slot{{Due: sim.Never}, {Due: sim.Never}}}
	plan, err := e.Encode(source, &r)
	if err != nil {
		t.Fatal(err)
	}
	if inside, outside := e.Worth(0, plan.Bundles[0]), e.Worth(0, plan.Bundles[1]); !(math.Abs(inside/outside-8) < 1e-6) {
		t.Errorf("the region's GOB is worth %v, and the background's %v", inside, outside)
	}
}
