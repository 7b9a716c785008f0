package video

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

func TestCodingsThatCannotBeHonouredAreRefused(t *testing.T) {
	face, fine := &region.Region{Finder: region.UsualSkin, Weight: 4}, Layers{Kind: FineLayers}
	controlled := func(change func(*Coding)) Coding {
		c := Coding{Modes: PerMacroblock, Packing: 1, RateControl: &RateControl{Window: 10}}
		change(&c)
		return c
	}
	for i, c := range []struct {
		coding Coding
		want   string
	}{
		{Coding{Quantizer: 31, Layers: fine}, "<nil>"},
		{Coding{Quantizer: 32}, "from 1 to 31"},
		{Coding{InterQuantizers: []int{4, 0}}, "from 1 to 31"},
		{Coding{Quantizer: 8, Layers: Layers{Kind: SNRLayers}}, "a base layer needs"},
		{Coding{Dispersed: true, Layers: fine}, "a base layer needs"},
		{Coding{Region: face, Quantizer: 8}, "favouring a region"},
		{Coding{Region: face, SliceSize: 200}, "favouring a region"},
		{controlled(func(*Coding) {}), "<nil>"},
		{controlled(func(c *Coding) { c.Layers = fine }), "a single layer"},
		{controlled(func(c *Coding) { c.Parity.Scheme = ParityPackets }), "must know"},
		{controlled(func(c *Coding) { c.RateControl.Window = 0 }), "a window"},
		{controlled(func(c *Coding) { c.RateControl.Skipping = SkipAlternately }), "without a region"},
	} {
		_, err := NewCoder(picture.Size{Width: 32, Height: 32}, picture.FrameRate{Frames: 30, Seconds: 1}, c.coding)
		if !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("case %d: got %v, want %q", i, err, c.want)
		}
	}
}
