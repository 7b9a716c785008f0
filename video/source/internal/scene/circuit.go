package scene

import "math"

// The circuit is an ellipse about the origin.
const circuitWidth, circuitHeight = 120, 72 // half of each

// lap returns the point of the circuit at an angle, some way out from the
// middle of the road.
func lap(angle, out float64) point {
	return point{(circuitWidth + out) * math.Cos(angle), (circuitHeight + out) * math.Sin(angle)}
}

// raceFromAbove follows the cars round the circuit with a camera that turns.
func raceFromAbove(s studio) script {
	ground := paintCircuit(s)
	cars := make([]canvas, len(liveries))
	for i, livery := range liveries {
		cars[i] = paintCarTop(s, livery)
	}
	return func(frame canvas, t float64) {
		pack := 1.35*t + 0.6
		frame = frame.moved(camera(lap(pack, -18).plus(shake(t, 4)), 0.3-0.2*t, 1.15+0.12*math.Sin(1.5*t)))
		frame.draw(ground)
		for i, car := range cars {
			lane := float64(i)
			angle, out := pack+0.45*math.Sin(1.3*t+1.7*lane), 9*lane-13.5
			at := lap(angle, out)
			heading := lap(angle+0.1, out).minus(at)
			c := frame.moved(placed(at, math.Atan2(heading.y, heading.x)+0.15*wander(t, 4, 40+i), 1))
			c.shade(rectangle(-10, -4.5, 10, 4.5), 4, 0.5)
			c.draw(car)
		}
	}
}

func paintCircuit(s studio) canvas {
	const halfRoad = 20
	c := s.canvas(-220, -170, 220, 170)
	c.fill(rectangle(-230, -180, 230, 180), grainy(rgb(0x6c9440), 0.3, 8, 8))
	middle := ellipse(0, 0, circuitWidth, circuitHeight)
	c.fill(middle.outline(halfRoad+7).ragged(2, 8), grainy(rgb(0xc4ac7c), 0.2, 3, 3))
	c.fill(middle.outline(halfRoad+2.5), pattern(func(p point) colour {
		return chalk.towards(liveries[0], 0.5+2*math.Sin(36*math.Atan2(p.y/circuitHeight, p.x/circuitWidth)))
	}))
	c.fill(middle.outline(halfRoad), pattern(func(p point) colour {
		return tarmac.at(p).lit(1 + 0.14*noise(point{middle.distance(p) / 1.6, p.x / 60}))
	}))
	d := &dice{series: 5}
	for range 260 {
		if at := (point{d.between(-220, 220), d.between(-170, 170)}); math.Abs(middle.distance(at)) > halfRoad+17 {
			radius := d.between(5, 10)
			c.shade(disc(at.plus(point{3, 3}), radius), 3, 0.6)
			c.fill(disc(at, radius).ragged(2, 3), grainy(rgb(0x3f7436).lit(d.between(0.8, 1.3)), 0.5, 3, 3))
		}
	}
	return c
}

// paintCarTop paints a car facing right, centred on the origin.
func paintCarTop(s studio, livery colour) canvas {
	c := s.canvas(-12, -7, 12, 7)
	for _, x := range []float64{-6, 6} {
		c.fill(rectangle(x-1.8, -4.7, x+1.8, 4.7), tyre)
	}
	body := stroke(point{-7, 0}, point{6.5, 0}, 4.2, 3.9)
	c.fill(body, pattern(func(p point) colour { return livery.lit(1.05 - p.y*p.y/50) }))
	c.fill(rectangle(-11, -0.6, 11, 0.6).within(body), chalk)
	c.fill(polygon(point{1, -2.6}, point{4, -3.2}, point{4, 3.2}, point{1, 2.6}), tinted)
	c.fill(rectangle(-6.5, -2.6, -4.5, 2.6), tinted)
	c.fill(rectangle(-11, -4.2, -9.4, 4.2), tyre)
	return c
}
