package video

import "github.com/vidsim/vidsim/video/internal/h263"

// A fixedQuantizer decides frames as a plain encoder does: by rate and distortion
// at one quantizer, with no thought of budgets or loss. All go the first way.
type fixedQuantizer struct {
	layout h263.Layout
	codec  *h263.Encoder
	coding Coding
}

func (f *fixedQuantizer) typical() int          { return f.coding.Quantizer }
func (*fixedQuantizer) written(*Plan, *Request) {}
func (*fixedQuantizer) estimated(float64)       {}

func (f *fixedQuantizer) decide(d *decision, r *Request) error {
	for gob := range d.quantizers {
		d.quantizers[gob] = f.coding.Quantizer
		f.chooseModes(d, gob)
	}
	s := shape{bundles: Bundles(f.layout.GOBs, max(1, f.coding.Packing))}
	d.bundles = d.bundles[:0]
	for i := range s.bundles {
		first, end := s.bundle(i, f.layout.GOBs)
		d.bundles = append(d.bundles, Bundle{First: first, End: end, GOB: first})
	}
	if d.packets = f.coding.Parity.Packets; r.Unprotected {
		d.packets = 0
	}
	return nil
}

// chooseModes gives each macroblock of a GOB its best mode or, with PerPacket, the best for them all.
func (f *fixedQuantizer) chooseModes(d *decision, gob int) {
	first, end := f.layout.Blocks(gob)
	run := 1
	if f.coding.Modes == PerPacket {
		run = end - first
	}
	var left h263.Vector
	for from := first; from < end; from += run {
		mode := h263.Intra
		if !d.intra {
			mode = f.bestMode(from, from+run, d.quantizers[gob], left)
		}
		for block := from; block < from+run; block++ {
			if d.modes[block], left = mode, (h263.Vector{}); mode == h263.Inter && f.codec.RefreshDue(block) {
				d.modes[block] = h263.Intra
			} else if mode == h263.Inter {
				left = f.codec.Vectors()[block]
			}
		}
	}
}

// bestMode returns the mode in which some macroblocks have the least error plus
// the worth of their bits. left is what the first one's vector is coded against.
func (f *fixedQuantizer) bestMode(first, end, quantizer int, left h263.Vector) h263.Mode {
	worth := h263.BitWorth(float64(quantizer))
	score := func(mode h263.Mode) (total float64) {
		for block, predicted := first, left; block < end; block++ {
			trial, v := f.codec.Trial(block, mode, quantizer), f.codec.Vectors()[block]
			if mode == h263.Inter {
				trial.Bits, predicted = trial.Bits+h263.VectorBits(v, predicted), v
			}
			total += trial.Distortion + worth*float64(trial.Bits)
		}
		return total
	}
	best, least := h263.Skip, score(h263.Skip)
	if inter := score(h263.Inter); inter < least {
		best, least = h263.Inter, inter
	}
	if least > worth*float64(h263.LeastIntraBits*(end-first)) && score(h263.Intra) < least {
		best = h263.Intra
	}
	return best
}
