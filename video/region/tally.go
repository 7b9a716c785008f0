package region

import (
	"math"

	"github.com/vidsim/vidsim/video/picture"
)

// A Tally adds up the scores of frames.
type Tally struct {
	share, perceptualPSNR, perceptualMSE, edges average
	psnr, blockiness, blockinessSquared         sides
}

// A Summary holds means over the frames in which each is defined.
type Summary struct {
	InsidePSNR, OutsidePSNR, PerceptualPSNR float64
	InsideBlockiness, OutsideBlockiness     float64
	Share                                   float64
	// Composite is the distortion of the whole sequence (11.1), from 0 to 1.
	Composite float64
}

// Add counts a frame.
func (t *Tally) Add(r *Region, s Score) {
	t.share.note(s.Share)
	t.perceptualMSE.note(s.PerceptualMSE)
	t.perceptualPSNR.note(picture.PSNR(s.PerceptualMSE))
	t.edges.note(r.blend(s.Inside.Blockiness, s.Outside.Blockiness))
	for side, part := range [...]Part{s.Outside, s.Inside} {
		t.psnr[side].note(picture.PSNR(part.MSE))
		t.blockiness[side].note(part.Blockiness)
		t.blockinessSquared[side].note(part.Blockiness * part.Blockiness)
	}
}

// Summary returns the measures of the frames so far.
func (t *Tally) Summary(r *Region) Summary {
	flicker := r.blend(t.flicker(1), t.flicker(0)) / t.share.count
	return Summary{
		InsidePSNR: t.psnr[1].mean(), OutsidePSNR: t.psnr[0].mean(), PerceptualPSNR: t.perceptualPSNR.mean(),
		InsideBlockiness: t.blockiness[1].mean(), OutsideBlockiness: t.blockiness[0].mean(), Share: t.share.mean(),
		Composite: r.Fidelity*t.perceptualMSE.mean()/peakSquared + r.Blockiness*t.edges.mean() + (1-r.Fidelity-r.Blockiness)*flicker,
	}
}

// flicker is the variance of a side's blockiness, as a share of the most that it can be, which is a quarter.
func (t *Tally) flicker(side int) float64 {
	mean := t.blockiness[side].mean()
	return 4 * math.Max(0, t.blockinessSquared[side].mean()-mean*mean)
}
