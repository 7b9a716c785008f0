package video

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/picture"
)

// locate gives a decision the frame's region of interest, if the coding has one.
func (e *Encoder) locate(d *decision, source *picture.Picture) (err error) {
	if r := e.coding.Region; r != nil {
		if d.region, err = r.Find(d.frame, source); err == nil {
			d.weights = r.Weights(d.region)
		}
	}
	return err
}

// peakWeight returns the greatest weight in a GOB, which its one quantizer is there to serve.
func (c *candidates) peakWeight(gob int) float64 {
	first, end := c.layout.Blocks(gob)
	return slices.Max(c.weights[first:end])
}

// suited returns the rung at which a bit buys as much weighted error in a GOB as a quantizer buys at full weight.
func (c *candidates) suited(gob, quantizer int) int {
	if weight := c.peakWeight(gob); weight < 1 {
		return ladder[int(math.Round(rung(float64(quantizer)/math.Sqrt(weight))))]
	}
	return quantizer
}

// fullWeightQuantizer returns the mean over the GOBs of full weight that are not skipped; NaN if all are.
func (c *candidates) fullWeightQuantizer(d *decision) float64 {
	sum, count := 0.0, 0.0
	for gob, quantizer := range d.quantizers {
		if c.peakWeight(gob) == 1 && slices.ContainsFunc(d.modesOf(gob), func(m h263.Mode) bool { return m != h263.Skip }) {
			sum, count = sum+float64(quantizer), count+1
		}
	}
	return sum / count
}
