package scene

import "math"

// A depth is a layer of scenery that slides by at some share of the camera's
// speed: the further away, the less.
type depth struct {
	canvas
	parallax float64
}

// A landscape is layers from far to near.
type landscape []depth

// layer adds a canvas that is wide enough for the camera to travel that far to
// the right, and has a margin for it to stray and roll.
func (l *landscape) layer(s studio, travel, parallax, top, bottom float64) canvas {
	const margin = 24
	c := s.canvas(-margin, top, viewWidth+margin+parallax*travel, bottom)
	*l = append(*l, depth{c, parallax})
	return c
}

func (l landscape) draw(frame canvas, travelled float64) {
	for _, d := range l {
		frame.moved(shifted(-d.parallax*travelled, 0)).draw(d.canvas)
	}
}

var haze = rgb(0xd5e3ee)

func paintSky(c canvas) {
	c.fill(shape{c.bounds, func(point) float64 { return -9 }}, pattern(func(p point) colour {
		at := point{p.x / 34, p.y / 11}
		cloud := fractal(at, 4)
		white := rgb(0xfbfaf6).lit(0.95 + 0.2*(fractal(at.plus(point{0, 0.25}), 2)-cloud))
		return rgb(0x4f8fd8).towards(haze, (p.y+10)/85).towards(white, ease(1.8*cloud))
	}))
}

func paintMountains(c canvas, foot float64) {
	ridge := func(x float64) float64 { return foot - 40 + 42*math.Abs(fractal(point{x / 52, 3.3}, 5)) }
	c.fill(below(c.bounds, ridge), pattern(func(p point) colour {
		at := point{p.x / 11, p.y / 15}
		relief := fractal(at, 4)
		slope := fractal(at.plus(point{0.2, 0}), 4) - relief
		rock := rgb(0x727a8c).towards(rgb(0xf2f4fa), (foot-27+12*relief-p.y)/3)
		return rock.lit(min(1.02, 0.88+0.55*slope)).towards(haze.lit(0.85), 0.15+(p.y-foot+25)/70)
	}))
}

// hill returns a rolling skyline about the given level.
func hill(level, height, length float64) func(float64) float64 {
	return func(x float64) float64 { return level + height*fractal(point{x / length, level}, 2) }
}

func paintForest(c canvas, d *dice, level float64) {
	skyline := hill(level, 9, 55)
	c.fill(below(c.bounds, skyline), grainy(rgb(0x5f8a5c), 0.22, 9, 3))
	for down := 1.0; down < 18; down += 3 {
		for x := c.bounds.low.x; x < c.bounds.high.x; x += d.between(2, 7) {
			if noise(point{x / 25, down / 14}) > -0.25 {
				paintFir(c, point{x, skyline(x) + down}, d.between(5, 9), rgb(0x35604a).lit(d.between(0.75, 1.25)))
			}
		}
	}
}

func paintFir(c canvas, foot point, height float64, green colour) {
	c.fill(polygon(foot.plus(point{0, -height}), foot.plus(point{height / 3.5, 0}), foot.plus(point{-height / 3.5, 0})),
		pattern(func(p point) colour { return green.lit(1 - 1.2*(p.x-foot.x)/height) }))
}

func paintTree(c canvas, d *dice, foot point, height float64) {
	c.shade(ellipse(foot.x+height/6, foot.y, height/2.6, height/14), 2, 0.65)
	crown := foot.plus(point{0, -0.62 * height})
	c.fill(stroke(foot, crown, height/24, height/36), grainy(rgb(0x54402e), 0.4, 1.5, 5))
	green := d.pick(rgb(0x4a7d35), rgb(0x62893a), rgb(0x3d6f3c), rgb(0x8f9238))
	for range 9 {
		centre, radius := crown.plus(polar(d.between(0.08, 0.24)*height, d.between(0, 2*math.Pi))), d.between(0.12, 0.19)*height
		c.fill(disc(centre, radius).ragged(radius/3.5, 2.5), pattern(func(p point) colour {
			return green.lit(0.95 - 0.25*p.minus(centre).dot(point{0.6, 1})/radius + 0.4*fractal(p.times(0.45), 2))
		}))
	}
}

// paintHouse paints a house 18 units wide that stands on the origin.
func paintHouse(c canvas, d *dice) {
	c.shade(ellipse(4, 0, 13, 1.8), 2, 0.65)
	c.fill(rectangle(-9, -10, 9, 0), grainy(d.pick(rgb(0xf0e8d8), rgb(0xe6c88e), rgb(0xdcb0a0)), 0.07, 3, 3))
	c.shade(rectangle(-9, -10, 9, -8.4), 1, 0.7)
	c.fill(rectangle(3, -19, 5.2, -14), rgb(0x7d6a5e))
	c.fill(polygon(point{-10.5, -9.6}, point{-7, -16.5}, point{7, -16.5}, point{10.5, -9.6}), grainy(d.pick(rgb(0xad4c32), rgb(0x62606a)), 0.25, 3, 1.4))
	c.fill(rectangle(-1.4, -6, 1.4, 0), rgb(0x5a3a26))
	for _, x := range []float64{-6.8, 3.8} {
		c.fill(rectangle(x, -7, x+3, -3.4), rgb(0x34465a))
	}
}

func paintFence(c canvas, foot func(float64) float64) {
	const gap = 17
	wood := grainy(rgb(0xb9a283), 0.3, 4, 2)
	for x := c.bounds.low.x; x < c.bounds.high.x; x += gap {
		post, next := point{x, foot(x)}, point{x + gap, foot(x + gap)}
		for _, up := range []point{{0, -4.5}, {0, -9}} {
			c.fill(stroke(post.plus(up), next.plus(up), 0.7, 0.7), wood)
		}
		c.fill(stroke(post, post.plus(point{chance(int(x), 0), -12}), 1.1, 1), wood)
	}
}

// paintMeadow fills the canvas below a skyline with grass and flowers.
func paintMeadow(c canvas, d *dice, skyline func(float64) float64) {
	c.fill(below(c.bounds, skyline), grainy(rgb(0x5f8c36), 0.35, 7, 4))
	for range int(2 * (c.bounds.high.x - c.bounds.low.x)) {
		x := d.between(c.bounds.low.x, c.bounds.high.x)
		root := point{x, d.between(skyline(x), c.bounds.high.y)}
		tip := root.plus(point{d.between(-2, 2), -d.between(3, 7)})
		c.fill(stroke(root, tip, 0.5, 0.15), rgb(0x6f9c3c).lit(d.between(0.55, 1.35)))
		if d.between(0, 1) < 0.16 {
			c.fill(disc(tip, d.between(0.7, 1.3)), d.pick(rgb(0xd8402e), rgb(0xf2d648), rgb(0xf4f2ea)))
		}
	}
}
