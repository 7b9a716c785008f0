package fading

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

const (
	// rays of equal strength make deep fades rarer than Rayleigh's by 1 part in 2 × rays.
	rays = 64
	// The sum is worked out in blocks of knots, and a cubic joins the knots.
	knotsPerCycle = 12
	knotsPerBlock = 32
	blocksKept    = 8
)

// TopSpeed is a speed, for each cycle, that a Doppler process exceeds 0.2% of the time.
const TopSpeed = 2.5 * math.Sqrt2 * math.Pi

// Doppler is the scattered gain of Clarke's model, as a sum of rays that come
// from evenly spread angles with random phases. It is a function of the
// distance travelled in wavelengths, which is the cycles of the greatest Doppler
// shift, and does not depend on what has been asked before.
type Doppler struct {
	shifts, phases [rays]float64    // in turns for each knot, and in turns
	turns          [rays]complex128 // from one knot to the next
	blocks         [blocksKept]block
}

type block struct {
	number int64
	filled bool
	// knots has one more before the block and two after it.
	knots [knotsPerBlock + 3]complex128
}

// NewDoppler draws the rays.
func NewDoppler(random *rand.Rand) *Doppler {
	d := new(Doppler)
	// At an offset of 0 or 1/2, rays would pair up with opposite shifts, and the gain would not be circular.
	offset := 0.125 + random.Float64()/4
	for i := range rays {
		d.shifts[i] = math.Cos(math.Pi*(float64(i)+offset)/rays) / knotsPerCycle
		d.phases[i] = random.Float64()
		d.turns[i] = cmplx.Rect(1, 2*math.Pi*d.shifts[i])
	}
	return d
}

// At returns the gain after some cycles, which cannot be negative.
func (d *Doppler) At(cycles float64) complex128 {
	place := cycles * knotsPerCycle
	knot := uint64(place)
	number := int64(knot / knotsPerBlock)
	b := &d.blocks[number%blocksKept]
	if !b.filled || b.number != number {
		d.fill(b, number)
	}
	// Lagrange's cubic through four knots.
	x, k := place-float64(knot), b.knots[knot%knotsPerBlock:][:4]
	outer, inner := x*(x-1)/6, (x+1)*(x-2)/2
	w0, w1, w2, w3 := outer*(2-x), inner*(x-1), -inner*x, outer*(x+1)
	return complex(
		w0*real(k[0])+w1*real(k[1])+w2*real(k[2])+w3*real(k[3]),
		w0*imag(k[0])+w1*imag(k[1])+w2*imag(k[2])+w3*imag(k[3]))
}

func (d *Doppler) fill(b *block, number int64) {
	*b = block{number: number, filled: true}
	var now [rays]complex128
	for i := range now {
		turns := d.phases[i] + d.shifts[i]*float64(number*knotsPerBlock-1)
		now[i] = cmplx.Rect(1/math.Sqrt(rays), 2*math.Pi*(turns-math.Floor(turns)))
	}
	for k := range b.knots {
		var sum complex128
		for i := range now {
			sum += now[i]
			now[i] *= d.turns[i]
		}
		b.knots[k] = sum
	}
}
