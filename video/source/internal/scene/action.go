package scene

import "math"

// action is a road race in three shots: beside the cars, from above, and close.
func action(s studio) script {
	const firstCut, secondCut = 3.6, 7.0 // seconds
	beside, above := raceFromBeside(s), raceFromAbove(s)
	return func(frame canvas, t float64) {
		middle, roll := point{viewWidth / 2, viewHeight / 2}.plus(shake(2*t, 3.5)), 0.04*wander(t, 1.5, 30)
		switch {
		case t < firstCut:
			beside(frame.moved(camera(middle, roll, 1)), t)
		case t < secondCut:
			above(frame, t-firstCut)
		default:
			beside(frame.moved(camera(middle.plus(point{0, 20}), roll-0.06, 1.4+0.1*(t-secondCut))), t-secondCut+0.5)
		}
	}
}

var (
	liveries = []colour{rgb(0xd03228), rgb(0xf0c030), rgb(0x2c6cc8), rgb(0xececea)}
	tyre     = rgb(0x1c1c1e)
	tinted   = rgb(0x263a4a)
	chalk    = rgb(0xeeeee6)
	tarmac   = grainy(rgb(0x606066), 0.2, 6, 3)
)

func raceFromBeside(s studio) script {
	const speed, travel = 150, 560
	d := &dice{series: 4}
	var country landscape
	paintSky(country.layer(s, travel, 0.05, -20, 72))
	paintMountains(country.layer(s, travel, 0.12, 0, 78), 50)
	paintForest(country.layer(s, travel, 0.35, 34, 92), d, 58)
	paintRoadside(country.layer(s, travel, 1, 24, 166), d)
	cars := make([]canvas, len(liveries))
	for i, livery := range liveries {
		cars[i] = paintCarSide(s, livery)
	}
	return func(frame canvas, t float64) {
		country.draw(frame, speed*t)
		for i, car := range cars {
			lane := float64(i)
			at := point{88 + 74*math.Sin((1.1+0.25*lane)*t+2.2*lane-0.8), 99 + 9.5*lane + 3*wander(t, 2, 31+i)}
			c := frame.moved(placed(at, 0.04*wander(t, 9, 35+i), 0.8+0.1*lane))
			c.shade(ellipse(1, 0, 28, 3), 3, 0.45)
			c.draw(car)
			drawWheel(c.moved(placed(point{-15, -4.6}, 14*t, 1)))
			drawWheel(c.moved(placed(point{16, -4.6}, 14*t+1, 1)))
		}
	}
}

func paintRoadside(c canvas, d *dice) {
	left, right := c.bounds.low.x, c.bounds.high.x
	c.fill(below(c.bounds, hill(78, 3, 40)), grainy(rgb(0x7a9c44), 0.3, 7, 3))
	for x := left; x < right; x += d.between(30, 75) {
		if foot := (point{x, d.between(81, 85)}); d.between(0, 1) < 0.3 {
			paintHouse(c.moved(placed(foot, 0, 1.4)), d)
		} else {
			paintTree(c, d, foot, d.between(30, 48))
		}
	}
	paintFence(c, func(float64) float64 { return 89 })
	c.fill(rectangle(left, 91, right, 140), tarmac)
	for x := left; x < right; x += 36 {
		c.fill(rectangle(x, 112, x+17, 113.6), chalk)
		c.fill(rectangle(x, 90, x+18, 93), chalk)
		c.fill(rectangle(x+18, 90, x+36, 93), liveries[0])
	}
	paintMeadow(c, d, hill(138, 2, 20))
}

// paintCarSide paints a car without wheels, facing right, above the origin.
func paintCarSide(s studio, livery colour) canvas {
	c := s.canvas(-29, -22, 29, 0)
	gloss := pattern(func(p point) colour { return livery.lit(0.6-p.y/26).towards(chalk, 0.4-math.Abs(p.y+11)/3) })
	c.fill(polygon(point{-26, -4}, point{-26, -11.5}, point{-18, -13}, point{-11, -19}, point{3, -19},
		point{11, -13}, point{23, -11}, point{27, -7.5}, point{26, -3.5}), gloss)
	c.fill(polygon(point{-15, -13}, point{-10, -17.6}, point{2.4, -17.6}, point{8.4, -13}),
		pattern(func(p point) colour { return tinted.towards(haze, 0.2+0.2*math.Sin((p.x+p.y)/2)) }))
	c.fill(rectangle(-4.6, -18, -3.4, -12.5), gloss)
	c.fill(stroke(point{-27, -16}, point{-21, -15}, 0.8, 0.6), tyre)
	c.fill(stroke(point{-24, -15}, point{-23, -12}, 0.5, 0.5), tyre)
	c.fill(disc(point{0.5, -8}, 3.2), chalk)
	c.fill(rectangle(0, -10, 1.1, -6), tyre)
	c.fill(ellipse(24, -9, 1.8, 1), rgb(0xfff4c0))
	return c
}

func drawWheel(c canvas) {
	c.fill(disc(point{}, 4.8), tyre)
	for spoke := range 5 {
		c.fill(stroke(point{}, polar(2.8, float64(spoke)*2*math.Pi/5), 0.6, 0.5), rgb(0xc4c6cc))
	}
}
