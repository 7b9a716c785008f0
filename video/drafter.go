package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rho"
	"github.com/vidsim/vidsim/video/region"
)

// A drafter turns a number of levels into one recipe for each GOB, with a quantizer for each macroblock.
type drafter struct {
	*candidates
	allocation Allocation
	claims     []rho.Block
	// wanted has each macroblock's quantizer, before DQUANT limits it.
	wanted []int
	// quantizer is the last draft's mean, as for a macroblock of weight 1.
	quantizer float64

	fitter rho.Fitter
	coded  []*rho.Block
}

func newDrafter(c *candidates, allocation Allocation) drafter {
	return drafter{
		candidates: c, allocation: allocation, claims: make([]rho.Block, len(c.blocks)), wanted: make([]int, len(c.blocks)),
		quantizer: float64(ladder[len(ladder)/2]),
	}
}

func (d *drafter) typical() int { return min(max(int(math.Round(d.quantizer)), 1), h263.MaxQuantizer) }

// survey counts each macroblock's coefficients, in the mode that it will probably have.
func (d *drafter) survey() {
	for block := range d.claims {
		mode := h263.Intra
		if !d.intraOnly && !d.codec.RefreshDue(block) {
			mode, _ = d.bestMode(block, d.typical(), bitWorth(d.quantizer), h263.Vector{})
			mode = max(mode, h263.Inter)
		}
		d.codec.Census(&d.claims[block].Census, block, mode)
		d.claims[block].Weight = d.weights[block]
	}
}

// keepOnly has all other macroblocks skipped.
func (d *drafter) keepOnly(kept func(block int) bool) {
	for block := range d.claims {
		if !kept(block) {
			d.claims[block].Weight = 0
		}
	}
}

// claimOf returns a region's part of all claims, as in (11.26).
func (d *drafter) claimOf(m region.Map) float64 {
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

// blank empties a GOB's menu but for a recipe that skips all that can be.
func (d *drafter) blank(gob int) *recipe {
	m := &d.menus[gob]
	m.recipes = slices.Grow(m.recipes[:0], 1)[:1]
	r := &m.recipes[0]
	*r = recipe{quantizer: h263.MaxQuantizer, modes: r.modes[:0], stepped: r.stepped[:0]}
	for block, end := d.layout.Blocks(gob); block < end; block++ {
		mode := h263.Skip
		if d.intraOnly {
			mode = h263.Intra
		}
		r.modes, r.stepped = append(r.modes, mode), append(r.stepped, h263.MaxQuantizer)
	}
	return r
}

// listBare drafts the smallest frame that there can be.
func (d *drafter) listBare() {
	for gob := range d.menus {
		r := d.blank(gob)
		r.Size = sim.Size(d.codec.Size(gob, r.quantizer, r.modes))
	}
}

// draft shares out the levels. In the choice of modes, a bit is worth pressure times what the quantizers say.
func (d *drafter) draft(levels, pressure float64) {
	if d.allocation == Proportional {
		rho.ShareProportionally(d.claims, levels)
	} else {
		rho.ShareExponentially(d.claims, levels)
	}
	logSum, count := 0.0, 0.0
	for block := range d.claims {
		claim := &d.claims[block]
		if d.wanted[block] = claim.Quantizer(); claim.Share > 0 {
			logSum, count = logSum+claim.Share*math.Log(float64(d.wanted[block])*math.Sqrt(claim.Weight)), count+claim.Share
		}
	}
	worth := bitWorth(h263.MaxQuantizer)
	if count > 0 {
		d.quantizer = math.Exp(logSum / count)
		worth = bitWorth(d.quantizer)
	}
	for gob := range d.menus {
		r := d.blank(gob)
		if !d.intraOnly {
			d.chooseModes(gob, r, pressure*worth)
		}
		for again := true; again; {
			again = d.fitQuantizers(gob, r)
		}
		r.Size = sim.Size(d.codec.SteppedSize(gob, r.quantizer, r.stepped, r.modes))
	}
}

func (d *drafter) chooseModes(gob int, r *recipe, worth float64) {
	first, _ := d.layout.Blocks(gob)
	var left h263.Vector
	for i := range r.modes {
		block := first + i
		if d.claims[block].Weight > 0 {
			r.modes[i], r.stepped[i] = d.bestMode(block, d.wanted[block], worth, left)
		}
		r.modes[i], left = d.refreshed(block, r.modes[i], r.stepped[i])
	}
}

// fitQuantizers reports whether it has left any macroblock with nothing to
// code. That one is skipped and cannot carry a step, so the fit must be made again.
func (d *drafter) fitQuantizers(gob int, r *recipe) (again bool) {
	first, _ := d.layout.Blocks(gob)
	d.coded = d.coded[:0]
	hasLevels := func(i int) bool { return r.modes[i] != h263.Skip && r.stepped[i] != h263.NoLevels }
	for i := range r.modes {
		if hasLevels(i) {
			d.coded = append(d.coded, &d.claims[first+i])
		}
	}
	fitted := d.fitter.Fit(d.coded)
	if len(fitted) > 0 {
		r.quantizer = fitted[0]
	}
	for i, mode := range r.modes {
		if !hasLevels(i) {
			continue
		}
		if r.stepped[i], fitted = fitted[0], fitted[1:]; d.codec.Skips(first+i, mode, r.stepped[i]) {
			r.modes[i], again = h263.Skip, true
		}
	}
	return again
}
