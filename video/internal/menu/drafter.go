package menu

import (
	"math"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rho"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/region"
)

// A Drafter turns a number of levels into one recipe for each GOB, with a quantizer for each macroblock. For
// each frame call Begin, and then Review, Draft as often as needed, and Priced.
type Drafter struct {
	*baseLayer
	share  func(blocks []rho.Block, levels float64)
	claims []rho.Block
	// wanted has each macroblock's quantizer, before DQUANT limits it.
	wanted []int
	// quantizer is the last draft's mean, as for a macroblock of weight 1.
	quantizer float64

	fitter rho.Fitter
	coded  []*rho.Block
}

// NewDrafter returns a drafter that shares levels among macroblocks by one of package rho's rules.
func NewDrafter(layout h263.Layout, codec *h263.Encoder, estimator *rope.Estimator, share func(blocks []rho.Block, levels float64)) *Drafter {
	return &Drafter{
		baseLayer: newBaseLayer(newSheet(layout, true), codec, estimator), share: share,
		claims: make([]rho.Block, layout.BlockCount()), wanted: make([]int, layout.BlockCount()), quantizer: float64(ladder[len(ladder)/2]),
	}
}

// Begin takes the next frame, and drafts it as small as it can be.
func (d *Drafter) Begin(f Frame) {
	d.begin(f)
	d.Review()
	d.survey()
	for gob := range d.menus {
		r := d.blank(gob)
		r.Size = sim.Size(d.codec.Size(gob, r.Quantizer, r.Modes))
	}
}

// Review takes in what the chances of earlier losses now are.
func (d *Drafter) Review() { d.lookAhead(false) }

// Size returns that of a GOB in the last draft.
func (d *Drafter) Size(gob int) sim.Size { return d.menus[gob].Recipes[0].Size }

// Priced returns the last draft as menus of one recipe each.
func (d *Drafter) Priced() []Menu { return d.priced(d.baseLayer) }

// Typical returns a quantizer like those of the last draft.
func (d *Drafter) Typical() int { return min(max(int(math.Round(d.quantizer)), 1), h263.MaxQuantizer) }

// survey counts each macroblock's coefficients, in the mode that it will probably have.
func (d *Drafter) survey() {
	for block := range d.claims {
		mode := h263.Intra
		if !d.frame.Intra && !d.codec.RefreshDue(block) {
			mode, _ = d.bestMode(block, d.Typical(), h263.BitWorth(d.quantizer), h263.Vector{})
			mode = max(mode, h263.Inter)
		}
		d.codec.Census(&d.claims[block].Census, block, mode)
		d.claims[block].Weight = d.weights[block]
	}
}

// KeepOnly has all other macroblocks skipped.
func (d *Drafter) KeepOnly(kept func(block int) bool) {
	for block := range d.claims {
		if !kept(block) {
			d.claims[block].Weight = 0
		}
	}
}

// ClaimOf returns a region's part of all claims, as in (11.26).
func (d *Drafter) ClaimOf(m region.Map) float64 {
	inside, all := 0.0, 0.0
	for block := range d.claims {
		if all += d.claims[block].Claim(); m.Inside[block] {
			inside += d.claims[block].Claim()
		}
	}
	if all == 0 {
		return 1
	}
	return inside / all
}

// Activity measures the cues of (11.21) to (11.24), given the frame's region and the last one's.
// The background's error includes the drift that losses have left.
func (d *Drafter) Activity(m, before region.Map) (a rho.Activity) {
	inside, changed := 0, 0
	for block, v := range d.codec.Vectors() {
		length := math.Abs(float64(v.X)) + math.Abs(float64(v.Y))
		if m.Inside[block] {
			a.Foreground, inside = a.Foreground+length, inside+1
		} else {
			a.Background, a.Distortion = a.Background+length, a.Distortion+d.blocks[block].frozen
		}
		if m.Inside[block] != before.Inside[block] {
			changed++
		}
	}
	a.Foreground *= float64(changed) / float64(max(1, inside))
	return a
}

// blank empties a GOB's menu but for a recipe that skips all that can be.
func (d *Drafter) blank(gob int) *Recipe {
	m := &d.menus[gob]
	m.Recipes = m.Recipes[:0]
	r := m.add(h263.MaxQuantizer)
	for block, end := d.layout.Blocks(gob); block < end; block++ {
		mode := h263.Skip
		if d.frame.Intra {
			mode = h263.Intra
		}
		r.Modes, r.Stepped = append(r.Modes, mode), append(r.Stepped, h263.MaxQuantizer)
	}
	return r
}

// Draft shares out the levels. In the choice of modes, a bit is worth pressure times what the quantizers say.
func (d *Drafter) Draft(levels, pressure float64) {
	d.share(d.claims, levels)
	logSum, count := 0.0, 0.0
	for block := range d.claims {
		claim := &d.claims[block]
		if d.wanted[block] = claim.Quantizer(); claim.Share > 0 {
			logSum, count = logSum+claim.Share*math.Log(float64(d.wanted[block])*math.Sqrt(claim.Weight)), count+claim.Share
		}
	}
	worth := h263.BitWorth(h263.MaxQuantizer)
	if count > 0 {
		d.quantizer = math.Exp(logSum / count)
		worth = h263.BitWorth(d.quantizer)
	}
	for gob := range d.menus {
		r := d.blank(gob)
		if !d.frame.Intra {
			d.chooseModes(gob, r, pressure*worth)
		}
		for again := true; again; {
			again = d.fitQuantizers(gob, r)
		}
		r.Size = sim.Size(d.codec.SteppedSize(gob, r.Quantizer, r.Stepped, r.Modes))
	}
}

func (d *Drafter) chooseModes(gob int, r *Recipe, worth float64) {
	first, _ := d.layout.Blocks(gob)
	var left h263.Vector
	for i := range r.Modes {
		block := first + i
		if d.claims[block].Weight > 0 {
			r.Modes[i], r.Stepped[i] = d.bestMode(block, d.wanted[block], worth, left)
		}
		r.Modes[i], left = d.refreshed(block, r.Modes[i], r.Stepped[i])
	}
}

// fitQuantizers reports whether it has left any macroblock with nothing to
// code. That one is skipped and cannot carry a step, so the fit must be made again.
func (d *Drafter) fitQuantizers(gob int, r *Recipe) (again bool) {
	first, _ := d.layout.Blocks(gob)
	d.coded = d.coded[:0]
	hasLevels := func(i int) bool { return r.Modes[i] != h263.Skip && r.Stepped[i] != h263.NoLevels }
	for i := range r.Modes {
		if hasLevels(i) {
			d.coded = append(d.coded, &d.claims[first+i])
		}
	}
	fitted := d.fitter.Fit(d.coded)
	if len(fitted) > 0 {
		r.Quantizer = fitted[0]
	}
	for i, mode := range r.Modes {
		if !hasLevels(i) {
			continue
		}
		if r.Stepped[i], fitted = fitted[0], fitted[1:]; d.codec.Skips(first+i, mode, r.Stepped[i]) {
			r.Modes[i], again = h263.Skip, true
		}
	}
	return again
}
