package radio

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links/radio/internal/curves"
)

// drawn is the receiver of the fast mode, which draws errors from a curve.
type drawn struct{ random *rand.Rand }

func (d *drawn) passes(r *reception, flip func(bit int)) bool {
	if d.random.Float64() < r.failure() {
		return false
	}
	if r.checkedBits < r.dataBits {
		d.damage(r, flip)
	}
	return true
}

// damage alternates clean gaps and bursts over the exposed bits.
func (d *drawn) damage(r *reception, flip func(bit int)) {
	memory := 0 // right bits that part two bursts
	if family := r.stage().real.Family; family != nil {
		memory = family.Memory
	}
	hazardLeft, free := d.random.ExpFloat64(), 0.0
	r.stretches(float64(r.checkedBits), float64(r.dataBits), func(from, to float64, e curves.Errors) bool {
		for from = max(from, free); from < to; from = free {
			hazard := (to - from) * e.Rate
			if hazard <= hazardLeft {
				hazardLeft -= hazard
				break
			}
			end := d.burst(int(from+hazardLeft/e.Rate), r.dataBits, e, flip)
			hazardLeft, free = d.random.ExpFloat64(), float64(end+memory)
		}
		return true
	})
}

// burst flips the first and last bits of a span of geometric length, and others
// at random, and returns the bit after it. Nothing at or past limit is flipped.
func (d *drawn) burst(first, limit int, e curves.Errors, flip func(bit int)) (end int) {
	if first >= limit {
		return limit
	}
	if flip(first); e.Span <= 1 {
		return first + 1
	}
	goesOn := 1 - 1/e.Span
	last := first + int(d.random.ExpFloat64()/-math.Log(goesOn))
	inside := e.Span - 1 - goesOn // the mean number of bits between the two ends
	for bit := first + 1; bit <= last && bit < limit; bit++ {
		if bit == last || d.random.Float64()*inside < e.Flips-1-goesOn {
			flip(bit)
		}
	}
	return last + 1
}
