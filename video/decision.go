package video

import (
	"math"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/region"
)

// A decider chooses how each GOB of a frame is coded and sent.
type decider interface {
	// typical returns a quantizer like those that it will choose, to guide the search for motion.
	typical() int
	// decide fills in the decision for a frame that the codec has begun.
	decide(d *decision, source *picture.Picture, r *Request) error
	// It is then told what was written, and the distortion that is expected of that.
	written(p *Plan, r *Request)
	estimated(mse float64)
}

// A writer codes and reconstructs a decided frame, and fills in the plan's units and
// bundles. It leaves in the decision the modes that were really written.
type writer interface {
	write(d *decision, p *Plan)
}

// A decision is all that is chosen for a frame before it is written.
type decision struct {
	layout h263.Layout
	// These two are given to the decider.
	frame int
	intra bool
	// So are these, if the coding has a region of interest.
	region  region.Map
	weights []float64

	quantizers []int       // for each GOB
	modes      []h263.Mode // for each macroblock
	// stepped, unless nil, has a quantizer for each macroblock, and a GOB's own is that of its first.
	stepped []int
	// skipped says that the background is left out, or else the whole frame, which is then unsent.
	skipped, unsent bool
	// bundles cover the GOBs, and say which way they go.
	bundles []Bundle
	// The frame has this many parity packets, or as many as bring it to packets if that is set.
	parity, packets int
	parityWay       Way
	spread          int
	repeats         []Way
	overBudget      bool

	// drafted says that the slice writer already has this decision's slices.
	drafted bool
	// carriers has an entry for each macroblock once it is written, unless the units are GOBs.
	carriers []rope.Carrier
}

func newDecision(layout h263.Layout) decision {
	return decision{layout: layout, quantizers: make([]int, layout.GOBs), modes: make([]h263.Mode, layout.Columns*layout.Rows)}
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

// A gobWriter makes a unit of each GOB.
type gobWriter struct {
	layout h263.Layout
	codec  *h263.Encoder
}

func (w gobWriter) write(d *decision, p *Plan) {
	if len(p.Units) == 0 {
		p.Units = make([][]byte, w.layout.GOBs)
	}
	for gob, quantizer := range d.quantizers {
		p.Units[gob] = w.codec.EncodeStepped(p.Units[gob][:0], gob, quantizer, d.steppedOf(gob), d.modesOf(gob))
	}
	p.Bundles = append(p.Bundles, d.bundles...)
}
