package scene

import "math"

var (
	skin = rgb(0xe2ad8a)
	hair = rgb(0x4f3222)
)

// An expression is the state of a face at one moment.
type expression struct {
	turn        point   // of the head, to the right and down, in radians
	gaze        point   // shift of the irises
	eyes, mouth float64 // how far open, from 0 to 1
	lips        float64 // half the width of the mouth
	brows       float64 // how far raised
}

func expressionAt(t float64) expression {
	e := expression{
		turn:  point{0.55 * wander(t, 2.4, 20), 0.2*wander(t, 2.1, 21) + 0.09*wander(t, 5, 22)},
		eyes:  1,
		lips:  8 + 1.6*wander(t, 7, 23),
		brows: 1.2 * wander(t, 2.5, 24),
	}
	e.gaze = point{-2*e.turn.x + 0.8*wander(t, 2, 25), -2 * e.turn.y}
	for _, blink := range []float64{0.9, 3.1, 4.8, 5.3, 7.4, 9.2} {
		e.eyes = min(e.eyes, ease(math.Abs(t-blink)/0.13))
	}
	speaking := ease(2.1 + 3*wander(t, 1.5, 26)) // falls to zero between phrases
	e.mouth = speaking * clamp(0.45+0.9*wander(t, 11, 27))
	return e
}

// shift is how far a point of the face moves as the head turns: most in the
// middle, which stands out furthest, and not at all at the outline.
func (e expression) shift(p point) point {
	return e.turn.times(17 * clamp(1-p.x*p.x/(27*27)-p.y*p.y/(40*40)))
}

// drawHead turns the painted head, drops its jaw, and adds what else moves.
func drawHead(c canvas, head *canvas, e expression) {
	c.visit(head.bounds, func(pixel *colour, p point) {
		from := p.minus(e.shift(p.minus(e.shift(p))))
		from.y -= 2.5 * e.mouth * ease((from.y-12)/12)
		*pixel = head.at(from).over(*pixel)
	})
	feature := func(at point) canvas { return c.moved(placed(at.plus(e.shift(at)), 0, 1)) }
	for _, side := range []float64{-1, 1} {
		eye := feature(point{9.5 * side, -2})
		drawEye(eye, e)
		inner, top, outer := point{-4.2 * side, -6.6 - e.brows}, point{1.5 * side, -7.4 - e.brows}, point{6 * side, -5.4 - e.brows/2}
		eye.fill(stroke(inner, top, 1, 0.9), hair)
		eye.fill(stroke(top, outer, 0.9, 0.3), hair)
	}
	drawMouth(feature(point{0, 17}), e)
}

// lens is the shape between two parabolas that meet at its left and right.
func lens(halfWidth, top, bottom float64) shape {
	return shape{around(point{-halfWidth, min(0, top)}, point{halfWidth, max(0, bottom)}), func(p point) float64 {
		bulge := 1 - p.x*p.x/(halfWidth*halfWidth)
		return max(top*bulge-p.y, p.y-bottom*bulge, math.Abs(p.x)-halfWidth)
	}}
}

func drawEye(c canvas, e expression) {
	lid := lerp(1.5, -2.3, e.eyes)
	opening := lens(4.8, lid, 1.6)
	c.fill(lens(5.4, lid-1, 1.6), rgb(0x38231c))
	white := rgb(0xeee8e2).faded(clamp(3 * e.eyes))
	c.fill(opening, white)
	c.fill(disc(e.gaze.plus(point{0, -0.3}), 2.3).within(opening), rgb(0x47301f))
	c.fill(disc(e.gaze.plus(point{0, -0.3}), 1.1).within(opening), rgb(0x100c0a))
	c.fill(disc(e.gaze.plus(point{-0.8, -1}), 0.35).within(opening), white)
}

func drawMouth(c canvas, e expression) {
	drop := 2.4 + 3.8*e.mouth
	c.spray(lens(e.lips+0.6, -0.3, drop+2.2), 0.5, rgb(0xbb6a62))
	opening := lens(e.lips, 1.8-e.mouth, drop)
	c.fill(opening, rgb(0x481a1c))
	c.fill(lens(e.lips, 0, 2.8).within(opening), rgb(0xeee8dc).faded(clamp(3*e.mouth)))
}

// paintHead paints all but eyes, brows and mouth, lit from the left. Its origin
// is the bridge of the nose.
func paintHead(s studio) canvas {
	c := s.canvas(-33, -44, 33, 38)
	c.fill(ellipse(0, -11, 27, 29).ragged(1.2, 5), pattern(strands))
	for _, side := range []float64{-1, 1} {
		c.fill(ellipse(23*side, 3, 3.4, 6.5), skin.lit(0.86-0.1*side))
		c.shade(ellipse(23.6*side, 3, 1.4, 3.6), 1.5, 0.7)
	}
	face := blob(point{-20, -32}, point{20, -32}, point{23.5, -2}, point{20, 21}, point{7, 33.5}, point{-7, 33.5}, point{-20, 21}, point{-23.5, -2})
	c.fill(face, pattern(func(p point) colour {
		rim := 1 - ease(-face.distance(p)/9)
		cheek := 1 - point{math.Abs(p.x) - 13, p.y - 9}.length()/9
		return skin.towards(rgb(0xdc8878), 0.5*cheek).lit(1.02 - p.x/170 - 0.17*rim + 0.045*fractal(p.times(0.4), 3))
	}))
	modelFace(c)
	for _, lock := range []shape{
		blob(point{13, -36}, point{9, -21}, point{-8, -16}, point{-20, -12}, point{-23, 3}, point{-27, -12}, point{-19, -35}),
		blob(point{5, -35}, point{11, -21}, point{20, -14}, point{23, 3}, point{27, -12}, point{21, -32}),
	} {
		c.shade(lock.outline(1).within(face), 4, 0.78)
		c.fill(lock.ragged(0.9, 2.5), pattern(strands))
	}
	return c
}

// modelFace adds the light and shade of eye sockets, nose and chin.
func modelFace(c canvas) {
	for _, side := range []float64{-1, 1} {
		c.shade(ellipse(9*side, -3, 6.5, 3.6), 5, 0.83)
		c.shade(stroke(point{6 * side, 11}, point{10.5 * side, 18}, 0.5, 0.3), 2.5, 0.88)
		c.shade(ellipse(4.2*side, 9.6, 1.2, 1.8), 2, 0.85)
		c.shade(ellipse(2.4*side, 11.2, 1.4, 0.7), 1, 0.55)
	}
	c.shade(stroke(point{2.6, -1}, point{4, 8}, 0.7, 1.6), 3, 0.84)
	c.shade(stroke(point{-0.4, -2}, point{-0.4, 8}, 0.7, 1.6), 2.5, 1.08)
	c.shade(ellipse(1, 12.4, 4, 1.2), 2.5, 0.85)
	c.shade(ellipse(0.5, 24.5, 5, 1.2), 3, 0.88)
}

// strands is hair that falls away from a parting.
func strands(p point) colour {
	offset := p.minus(point{10, -40})
	angle, distance := math.Atan2(offset.x, offset.y), offset.length()
	streaks := fractal(point{13*angle - angle*distance/9, distance / 16}, 3)
	sheen := 1 - ease(math.Abs(distance-19)/9)
	return hair.lit(0.95 - p.x/110 + 0.5*streaks + 0.4*sheen)
}
