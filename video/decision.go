package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/menu"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

// A decision is all that is chosen for a frame before it is written.
type decision struct {
	layout h263.Layout
	// These are given to the decider.
	frame  int
	source *picture.Picture
	intra  bool
	// So are these, if the coding has a region of interest.
	region  region.Map
	weights []float64

	quantizers []int       // for each GOB
	modes      []h263.Mode // for each macroblock
	// stepped, unless nil, has a quantizer for each macroblock, and a GOB's own is that of its first.
	stepped []int
	// skipped says that rate control leaves out the background, or else the whole frame.
	skipped bool
	// unsent says that no packet need go, since a receiver that gets none shows just what was written.
	unsent bool
	// bundles cover the GOBs, and say which way they go.
	bundles []Bundle
	// The frame has this many parity packets, or as many as bring it to packets if that is set.
	parity, packets int
	parityWay       Way
	spread          int
	repeats         []Way
	overBudget      bool

	// carriers has an entry for each macroblock once it is written, unless the units are GOBs.
	carriers []rope.Carrier
}

func newDecision(layout h263.Layout) decision {
	return decision{layout: layout, quantizers: make([]int, layout.GOBs), modes: make([]h263.Mode, layout.BlockCount())}
}

// begin moves to a frame, and finds its region of interest if the coding has one.
func (d *decision) begin(source *picture.Picture, coding *Coding) (err error) {
	d.source, d.intra = source, coding.IsIntra(d.frame)
	if r := coding.Region; r != nil {
		if d.region, err = r.Find(d.frame, source); err == nil {
			d.weights = weightsOf(r, d.region)
		}
	}
	return err
}

// adopt has a GOB coded by a recipe.
func (d *decision) adopt(gob int, r *menu.Recipe) {
	if len(r.Stepped) > 0 && d.stepped == nil {
		d.stepped = make([]int, len(d.modes))
	}
	d.quantizers[gob] = r.Quantizer
	copy(d.modesOf(gob), r.Modes)
	copy(d.steppedOf(gob), r.Stepped)
}

func (d *decision) modesOf(gob int) []h263.Mode {
	first, end := d.layout.Blocks(gob)
	return d.modes[first:end]
}

func (d *decision) steppedOf(gob int) []int {
	if d.stepped == nil {
		return nil
	}
	first, end := d.layout.Blocks(gob)
	return d.stepped[first:end]
}

// code returns the parity of the frame once it is written as some bundles.
func (d *decision) code(bundles int) Code {
	code := Code{End: bundles, Parity: d.parity, Way: d.parityWay}
	if d.packets > 0 {
		code.Parity = max(0, d.packets-bundles)
	}
	return code
}

// count fills in a plan's numbers of macroblocks, and its quantizer.
func (d *decision) count(p *Plan) {
	var blocks [h263.Intra + 1]int
	sum, coded := 0, 0
	for gob, quantizer := range d.quantizers {
		skipped, modes, stepped := blocks[h263.Skip], d.modesOf(gob), d.steppedOf(gob)
		for i, mode := range modes {
			if blocks[mode]++; stepped != nil && mode != h263.Skip && stepped[i] != h263.NoLevels {
				sum, coded = sum+stepped[i], coded+1
			}
		}
		if stepped == nil && blocks[h263.Skip] < skipped+len(modes) {
			sum, coded = sum+quantizer, coded+1
		}
	}
	p.IntraBlocks, p.InterBlocks, p.SkippedBlocks = blocks[h263.Intra], blocks[h263.Inter], blocks[h263.Skip]
	if p.Quantizer = math.NaN(); coded > 0 {
		p.Quantizer = float64(sum) / float64(coded)
	}
}

// meanQuantizer returns the mean over some of the GOBs; NaN if there are none.
func (d *decision) meanQuantizer(counts func(gob int) bool) float64 {
	sum, count := 0.0, 0.0
	for gob, quantizer := range d.quantizers {
		if counts(gob) {
			sum, count = sum+float64(quantizer), count+1
		}
	}
	return sum / count
}

// codesAtFullWeight reports whether a GOB has a macroblock of full weight, and is not skipped.
func (d *decision) codesAtFullWeight(gob int) bool {
	first, end := d.layout.Blocks(gob)
	return slices.Max(d.weights[first:end]) == 1 && slices.ContainsFunc(d.modesOf(gob), func(m h263.Mode) bool { return m != h263.Skip })
}
