package radio

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links/radio/internal/curves"
)

// drawn is the receiver of the fast mode, which draws errors from a curve.
type drawn struct {
	random *rand.Rand
	// The last first attempt at a steady SNR, which the next is often just like.
	last        steadyAttempt
	lastFailure float64
}

// A steadyAttempt holds all that decides the chance of a first attempt whose SNR does not change.
type steadyAttempt struct {
	way                   *way
	snr                   float64
	dataBits, checkedBits int
}

// failure is r.failure, without the work where the answer is negligible or known.
func (d *drawn) failure(r *reception) float64 {
	if len(r.parts) > 1 || r.way.model.settings.Fades == Continuous {
		return r.failure()
	}
	attempt := steadyAttempt{r.way, r.parts[0].snr, r.dataBits, r.checkedBits}
	if safe := r.stage().safeAmplitude; attempt.snr > safe*safe {
		return 0
	}
	if attempt != d.last {
		d.last, d.lastFailure = attempt, r.failure()
	}
	r.failed = d.lastFailure
	return d.lastFailure
}

func (d *drawn) passes(r *reception, flip func(bit int)) bool {
	if d.random.Float64() < d.failure(r) {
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
