package video

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// checkedLayout refuses the sizes and settings that a coder would ignore, or could not work
// with. A flow refuses them sooner, in the words of a scenario file.
func (c Coding) checkedLayout(size picture.Size) (h263.Layout, error) {
	layout, err := h263.NewLayout(size)
	if err = cmp.Or(err, c.checkRanges()); err != nil {
		return layout, err
	}
	return layout, cmp.Or(c.checkLayers(), c.checkParity(layout.GOBs), c.checkRegion(), c.checkRateControl())
}

func (c Coding) checkRanges() error {
	outOfRange := func(q int) bool { return q < 1 || q > h263.MaxQuantizer }
	switch {
	case c.Quantizer != 0 && outOfRange(c.Quantizer), slices.ContainsFunc(slices.Concat(c.IntraQuantizers, c.InterQuantizers), outOfRange):
		return fmt.Errorf("a quantizer must be from 1 to %d", h263.MaxQuantizer)
	case min(c.Packing, c.IntraPeriod, c.Parity.Packets, c.Layers.Packets) < 0 || c.SliceSize < 0:
		return errors.New("the packing, the intra period, the slice size and numbers of packets cannot be negative")
	}
	return nil
}

func (c Coding) checkLayers() error {
	if c.Layered() && (c.sliced() || c.Parity.Scheme == SpreadGOBs || c.Quantizer != 0 && c.Layers.Kind == SNRLayers) {
		return errors.New("a base layer needs whole GOBs, parity in packets of its own and, under an SNR layer, the optimizer")
	}
	return nil
}

func (c Coding) checkParity(gobs int) error {
	packets, sources := c.Parity.Packets, Bundles(gobs, max(1, c.Packing))
	if c.Parity.Scheme == ParityPackets && !c.sliced() && packets > 0 && packets < sources {
		return fmt.Errorf("a frame cannot have %d packets with its parity, since it has %d without", packets, sources)
	}
	return nil
}

func (c Coding) checkRegion() error {
	switch r := c.Region; {
	case r == nil:
	case c.Quantizer != 0 || !c.InGOBs():
		return errors.New("favouring a region needs the optimizer, and a single layer of GOBs")
	case r.Finder == nil:
		return errors.New("a region needs a finder")
	case !(r.Weight > 0 || r.Weight == 0 && r.Importance > 0 && r.Importance < 1):
		return errors.New("a region needs a positive weight, or else an importance between 0 and 1")
	}
	return nil
}

func (c Coding) checkRateControl() error {
	switch control, parity := c.RateControl, c.Parity; {
	case control == nil:
	case c.Quantizer != 0 || len(c.IntraQuantizers)+len(c.InterQuantizers) > 0 || c.Modes != PerMacroblock || !c.InGOBs():
		return errors.New("rate control chooses each macroblock's mode and quantizer, in a single layer of GOBs")
	case c.Packing == 0 || parity.Scheme == SpreadGOBs || parity.Scheme == ParityPackets && parity.Packets == 0 || parity.Choice != Joint:
		return errors.New("rate control must know the packing and the parity before it codes")
	case control.Window < 1:
		return errors.New("rate control needs a window of at least one frame")
	case control.Skipping.OfBackgrounds() && c.Region == nil:
		return errors.New("rate control cannot skip backgrounds without a region")
	case control.Skipping == SkipAdaptively && min(control.Thresholds.Background.Window, control.Thresholds.Foreground.Window) < 1:
		return errors.New("each alarm of adaptive skipping needs a window of at least one frame")
	}
	return nil
}
