package scene

import "math"

// talk is a head and shoulders before a room, filmed by hand.
func talk(s studio) script {
	room, body, head := paintRoom(s), paintBody(s), paintHead(s)
	return func(frame canvas, t float64) {
		stray := shake(t, 7)
		view := camera(point{viewWidth / 2, viewHeight / 2}.plus(stray), 0.014*wander(t, 2, 5), 1)
		frame.moved(view).draw(room)

		// The speaker is nearer than the room, and so shifts more.
		lean := 0.07 * wander(t, 1.5, 10)
		hips := point{86 + 6*wander(t, 1.2, 11), 190 + 2*wander(t, 1.4, 12)}.minus(stray.times(0.3))
		collar := shifted(0, -88).then(placed(hips, lean, 1+0.04*wander(t, 0.6, 13))).then(view)
		frame.moved(collar).draw(body)

		e := expressionAt(t)
		neck := placed(point{5 * e.turn.x, -8 + 6*e.turn.y}, 0.16*wander(t, 2.4, 14), 1.08)
		drawHead(frame.moved(shifted(0, -27).then(neck).then(collar)), &head, e)
	}
}

// paintBody has its origin at the base of the neck.
func paintBody(s studio) canvas {
	c := s.canvas(-72, -34, 72, 66)
	jacket, shirt := rgb(0x35507a), rgb(0xe9e6df)
	c.fill(stroke(point{0, -22}, point{0, 8}, 11.5, 12.5), skin.lit(0.9))
	c.shade(ellipse(3, -11, 19, 13), 9, 0.68)
	torso := blob(point{0, 20}, point{14, -5}, point{26, 5}, point{58, 13}, point{66, 46}, point{70, 90},
		point{-70, 90}, point{-66, 46}, point{-58, 13}, point{-26, 5}, point{-14, -5})
	c.fill(torso, pattern(func(p point) colour {
		weave, folds := fractal(p.times(0.6), 2), fractal(point{p.x/6 + p.y/25, p.y / 22}, 2)
		return jacket.lit(1 - p.x/260 + 0.1*weave + 0.3*folds)
	}))
	c.fill(polygon(point{-14, 1}, point{0, 11}, point{14, 1}, point{11, 66}, point{-11, 66}), pattern(func(p point) colour {
		return shirt.towards(rgb(0x9db4cf), 0.3+0.4*math.Sin(1.5*p.x))
	}))
	for _, y := range []float64{19, 31, 43} {
		c.fill(disc(point{0, y}, 1.1), rgb(0x55555f))
	}
	for _, side := range []float64{-1, 1} {
		half := func(x, y float64) point { return point{side * x, y} }
		lapel := polygon(half(14, -1), half(25, 13), half(20, 18), half(25, 22), half(10, 60), half(10, 22))
		c.shade(lapel.outline(0.9), 1.5, 0.5)
		c.fill(lapel, grainy(jacket.lit(1.15), 0.15, 2, 2))
		collar := polygon(half(12, -5), half(16, 2), half(10, 18), half(0.5, 10))
		c.shade(collar.outline(0.8), 1.5, 0.6)
		c.fill(collar, shirt.lit(0.97-0.07*side))
		c.shade(stroke(half(47, 30), half(45, 66), 0.2, 1.6), 2.5, 0.45)
	}
	return c
}
