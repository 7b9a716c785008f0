package region

import (
	"math"

	"github.com/vidsim/vidsim/video/picture"
)

const (
	transformSide = 8
	// A block's edge is seen if its mean squared break in slope exceeds visibleBreak plus masking
	// times that beside it. Without masking, an uncoded picture's texture would pass for edges.
	visibleBreak, masking = 16, 4
	// reach is how many pixels that takes on each side of the edge.
	reach       = 4
	peakSquared = 255 * 255
)

// A Part is the scores of one side of the region's outline. They are NaN if it has nothing to score.
type Part struct {
	MSE float64
	// Blockiness is the share of its blocks' edges that can be seen (11.2).
	Blockiness float64
}

// A Score is those of one frame.
type Score struct {
	Inside, Outside Part
	// Share is the region's, of the visible pixels.
	Share float64
	// PerceptualMSE weighs the two parts by the region's importance (11.31).
	PerceptualMSE float64
}

// sides holds something for the background, and then for the region.
type sides [2]average

func (s *sides) of(inside bool) *average {
	if inside {
		return &s[1]
	}
	return &s[0]
}

type average struct{ sum, count float64 }

func (a *average) add(sum, count float64) { a.sum, a.count = a.sum+sum, a.count+count }

// note adds one value, unless it is undefined.
func (a *average) note(value float64) {
	if !math.IsNaN(value) {
		a.add(value, 1)
	}
}

func (a *average) mean() float64 { return a.sum / a.count }

// Score compares the visible luma of a shown picture with its source.
func (r *Region) Score(m Map, source, shown *picture.Picture) Score {
	errors, edges := squaredErrors(m, &source.Y, &shown.Y), visibleEdges(m, &shown.Y)
	s := Score{
		Outside: Part{errors[0].mean(), edges[0].mean()}, Inside: Part{errors[1].mean(), edges[1].mean()},
		Share: errors[1].count / (errors[0].count + errors[1].count),
	}
	s.PerceptualMSE = r.blend(s.Inside.MSE, s.Outside.MSE)
	return s
}

// blend gives all the importance to one side if the other is undefined.
func (r *Region) blend(inside, outside float64) float64 {
	switch {
	case math.IsNaN(inside):
		return outside
	case math.IsNaN(outside):
		return inside
	}
	return r.Importance*inside + (1-r.Importance)*outside
}

func squaredErrors(m Map, source, shown *picture.Plane) (errors sides) {
	for y := range source.Height {
		wanted, got := source.Row(y), shown.Row(y)
		for left := 0; left < len(wanted); left += picture.Block {
			right, sum := min(left+picture.Block, len(wanted)), 0
			for x := left; x < right; x++ {
				difference := int(wanted[x]) - int(got[x])
				sum += difference * difference
			}
			errors.of(*m.at(left, y)).add(float64(sum), float64(right-left))
		}
	}
	return errors
}

// visibleEdges looks at the left and top edge of each block. One on the outline is the region's.
func visibleEdges(m Map, p *picture.Plane) (edges sides) {
	for y := 0; y < p.Height; y += transformSide {
		for x := 0; x < p.Width; x += transformSide {
			corner := y*p.Stride + x
			if x > 0 && x+reach <= p.Width {
				seen := isSeen(p.Pixels, corner, 1, p.Stride, min(transformSide, p.Height-y))
				edges.of(*m.at(x, y) || *m.at(x-1, y)).note(seen)
			}
			if y > 0 && y+reach <= p.Height {
				seen := isSeen(p.Pixels, corner, p.Stride, 1, min(transformSide, p.Width-x))
				edges.of(*m.at(x, y) || *m.at(x, y-1)).note(seen)
			}
		}
	}
	return edges
}

// isSeen returns 1 for an edge that stands out from the texture of its two blocks, and else 0.
func isSeen(pixels []uint8, start, across, along, length int) float64 {
	at := func(offset int) float64 { return slopeBreak(pixels, start+offset*across, across, along, length) }
	if edge := at(0); edge > visibleBreak && edge > visibleBreak+masking*max(at(-2), at(2)) {
		return 1
	}
	return 0
}

// slopeBreak returns the mean squared difference between the slope across a line and the mean of those on its two sides.
func slopeBreak(pixels []uint8, start, across, along, length int) float64 {
	sum := 0
	for i := range length {
		at := start + i*along
		doubled := 3*(int(pixels[at])-int(pixels[at-across])) - (int(pixels[at+across]) - int(pixels[at-2*across]))
		sum += doubled * doubled
	}
	return float64(sum) / float64(4*length)
}
