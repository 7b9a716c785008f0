package menu

import (
	"math"
	"slices"
)

// ladder holds quantizers that differ by about a quarter in bits.
var ladder = [...]int{1, 2, 3, 4, 5, 6, 8, 10, 13, 16, 20, 25, 31}

// The rungs offered, counted from the centre. The far ones let a cut or a
// short budget be met at once. Intra blocks are dearer, so theirs lie higher.
var (
	interRungs = [...]int{-2, -1, 0, 1, 2, 5, len(ladder)}
	intraRungs = [...]int{-1, 1, 3, len(ladder)}
)

// quantizers offers each frame's candidates. Lists that the scenario leaves
// open follow what the optimizer has lately chosen.
type quantizers struct {
	intra, inter           []int
	fixedIntra, fixedInter bool
	centre                 float64 // a rung of the ladder
}

func newQuantizers(s Settings) quantizers {
	return quantizers{
		intra: slices.Clone(s.IntraQuantizers), fixedIntra: len(s.IntraQuantizers) > 0,
		inter: slices.Clone(s.InterQuantizers), fixedInter: len(s.InterQuantizers) > 0,
		centre: float64(len(ladder) / 2),
	}
}

// widenIntra offers every rung to an I picture, of which earlier frames say little.
func (q *quantizers) widenIntra() {
	if !q.fixedIntra {
		q.intra = append(q.intra[:0], ladder[:]...)
	}
}

func (q *quantizers) typical() int { return ladder[int(math.Round(q.centre))] }

func (q *quantizers) follow(chosen float64, underspent bool) {
	if !math.IsNaN(chosen) {
		q.centre = (q.centre + rung(chosen)) / 2
	}
	if underspent {
		q.centre = max(0, q.centre-0.5)
	}
	if !q.fixedInter {
		q.inter = q.around(q.inter[:0], interRungs[:])
	}
	if !q.fixedIntra {
		q.intra = q.around(q.intra[:0], intraRungs[:])
	}
}

func (q *quantizers) around(list, offsets []int) []int {
	for _, offset := range offsets {
		list = append(list, ladder[min(max(int(math.Round(q.centre))+offset, 0), len(ladder)-1)])
	}
	return slices.Compact(list)
}

// rung places a quantizer on the ladder, between rungs if need be.
func rung(quantizer float64) float64 {
	for i := 1; i < len(ladder); i++ {
		if low, high := float64(ladder[i-1]), float64(ladder[i]); quantizer <= high {
			return float64(i-1) + max(0, quantizer-low)/(high-low)
		}
	}
	return float64(len(ladder) - 1)
}
