package video

import (
	"fmt"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

func TestCodingsThatCannotBeHonouredAreRefused(t *testing.T) {
	size := picture.Size{Width: 32, Height: 32}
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
		{Coding{Region: &region.Region{Weight: 4}}, "a finder"},
		{Coding{Region: &region.Region{Finder: region.UsualSkin, Importance: 1}}, "a positive weight"},
		{Coding{Packing: -1}, "negative"},
		{Coding{Parity: Parity{Scheme: ParityPackets, Packets: 2}}, "<nil>"},
		{Coding{Parity: Parity{Scheme: ParityPackets, Packets: 1}}, "it has 2 without"},
		{controlled(func(*Coding) {}), "<nil>"},
		{controlled(func(c *Coding) { c.Layers = fine }), "a single layer"},
		{controlled(func(c *Coding) { c.Parity.Scheme = ParityPackets }), "must know"},
		{controlled(func(c *Coding) { c.RateControl.Window = 0 }), "a window"},
		{controlled(func(c *Coding) { c.RateControl.Skipping = SkipAlternately }), "without a region"},
		{controlled(func(c *Coding) { c.Region, c.RateControl.Skipping = face, SkipAdaptively }), "each alarm"},
	} {
		_, coding := NewCoder(size, picture.FrameRate{Frames: 30, Seconds: 1}, c.coding)
		_, decoding := NewDecoder(size, c.coding)
		if !strings.Contains(fmt.Sprint(coding), c.want) || !strings.Contains(fmt.Sprint(decoding), c.want) {
			t.Errorf("case %d: got %v and %v, want %q", i, coding, decoding, c.want)
		}
	}
	if _, err := NewCentralDecoder(size, Coding{Layers: fine}); err == nil {
		t.Error("two descriptions may have layers")
	}
}
