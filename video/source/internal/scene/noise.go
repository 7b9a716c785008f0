package scene

import "math"

// scramble returns well-mixed bits that depend on two numbers alone.
func scramble(a, b int) uint64 {
	const golden = 0x9e3779b97f4a7c15 // 2^64 over the golden ratio
	h := (uint64(a)<<32 + uint64(b) + 1) * golden
	h = (h ^ h>>29) * golden
	return (h ^ h>>32) * golden
}

// chance returns a fixed random number from -1 to 1 for each pair.
func chance(a, b int) float64 { return float64(int32(scramble(a, b)>>32)) / (1 << 31) }

// noise varies smoothly from -1 to 1, in bumps about one unit across.
func noise(p point) float64 {
	left, top := math.Floor(p.x), math.Floor(p.y)
	x, y, across := int(left), int(top), ease(p.x-left)
	return lerp(lerp(chance(x, y), chance(x+1, y), across), lerp(chance(x, y+1), chance(x+1, y+1), across), ease(p.y-top))
}

// fractal adds ever finer noise, each layer turned so that no grid shows.
func fractal(p point, layers int) float64 {
	finer := pose{point{1.6, 1.2}, point{17.3, 5.9}}
	sum, strength := 0.0, 0.7
	for range layers {
		sum += strength * noise(p)
		p, strength = finer.apply(p), strength*0.6
	}
	return sum
}

// wander varies smoothly from -1 to 1 with time, turning about pace times a
// second. It ends the clip where it began, so that looping makes no jump.
func wander(seconds, pace float64, channel int) float64 {
	knots := int(math.Round(pace * duration))
	whole, part := math.Modf(seconds / duration * float64(knots))
	knot := func(i int) float64 { return chance((int(whole)+i)%knots, channel) }
	// A quadratic spline has no jumps in speed, and does not rest at each knot.
	return lerp(lerp(knot(0), knot(1), (1+part)/2), lerp(knot(1), knot(2), part/2), part)
}

// dice gives a fixed series of random numbers for laying out scenery.
type dice struct{ series, throws int }

func (d *dice) between(low, high float64) float64 {
	d.throws++
	return lerp(low, high, (chance(d.series, d.throws)+1)/2)
}

func (d *dice) pick(colours ...colour) colour {
	return colours[int(d.between(0, float64(len(colours))))]
}
