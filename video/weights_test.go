package video

import (
	"image"
	"math"
	"testing"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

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
