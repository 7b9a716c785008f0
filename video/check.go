package video

import (
	"errors"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
)

// check refuses the settings that a coder would ignore, or could not work with. A flow
// refuses them sooner, in the words of a scenario file.
func (c Coding) check() error {
	outOfRange := func(q int) bool { return q < 1 || q > h263.MaxQuantizer }
	fixed := c.Quantizer != 0
	switch {
	case fixed && outOfRange(c.Quantizer), slices.ContainsFunc(slices.Concat(c.IntraQuantizers, c.InterQuantizers), outOfRange):
		return fmt.Errorf("a quantizer must be from 1 to %d", h263.MaxQuantizer)
	case c.Layered() && (c.sliced() || c.Parity.Scheme == SpreadGOBs || fixed && c.Layers.Kind == SNRLayers):
		return errors.New("a base layer needs whole GOBs, parity in packets of its own and, under an SNR layer, the optimizer")
	case c.Region != nil && (fixed || !c.InGOBs()):
		return errors.New("favouring a region needs the optimizer, and a single layer of GOBs")
	case c.RateControl != nil:
		return c.checkRateControl()
	}
	return nil
}

func (c Coding) checkRateControl() error {
	parity := c.Parity
	switch {
	case c.Quantizer != 0 || len(c.IntraQuantizers)+len(c.InterQuantizers) > 0 || c.Modes != PerMacroblock || !c.InGOBs():
		return errors.New("rate control chooses each macroblock's mode and quantizer, in a single layer of GOBs")
	case c.Packing == 0 || parity.Scheme == SpreadGOBs || parity.Scheme == ParityPackets && parity.Packets == 0 || parity.Choice != Joint:
		return errors.New("rate control must know the packing and the parity before it codes")
	case c.RateControl.Window < 1:
		return errors.New("rate control needs a window of at least one frame")
	case c.RateControl.Skipping.OfBackgrounds() && c.Region == nil:
		return errors.New("rate control cannot skip backgrounds without a region")
	}
	return nil
}
