package scene

import "math"

// A colour has red, green, blue and opacity from 0 to 1. The first three are
// already multiplied by the last, so that colours mix without dark fringes.
type colour struct{ r, g, b, a float32 }

func rgb(hex uint32) colour {
	return colour{float32(hex>>16) / 255, float32(hex>>8&255) / 255, float32(hex&255) / 255, 1}
}

func (c colour) times(k float32) colour { return colour{c.r * k, c.g * k, c.b * k, c.a * k} }
func (c colour) plus(d colour) colour   { return colour{c.r + d.r, c.g + d.g, c.b + d.b, c.a + d.a} }
func (c colour) over(d colour) colour   { return c.plus(d.times(1 - c.a)) }

func (c colour) faded(opacity float64) colour { return c.times(float32(opacity)) }

func (c colour) lit(light float64) colour {
	k := float32(light)
	return colour{c.r * k, c.g * k, c.b * k, c.a}
}

func (c colour) towards(d colour, share float64) colour {
	k := float32(clamp(share))
	return c.times(1 - k).plus(d.times(k))
}

// A paint has a colour at every point.
type paint interface{ at(point) colour }

func (c colour) at(point) colour { return c }

type pattern func(point) colour

func (f pattern) at(p point) colour { return f(p) }

// grainy is a colour mottled in patches of the given width and height.
func grainy(c colour, contrast, width, height float64) paint {
	return pattern(func(p point) colour { return c.lit(1 + contrast*fractal(point{p.x / width, p.y / height}, 3)) })
}

// A canvas is a grid of colours and a way to map a scene onto it. Scenery is
// painted on canvases once, and these are then drawn on each frame's canvas.
// Copies share their pixels.
type canvas struct {
	width, height int
	pixels        []colour
	bounds        box     // the part of the scene that it was made to hold
	view          pose    // from the scene to pixels
	focus         float64 // the width of a sharp edge, in pixels
}

// moved returns the canvas with all that is drawn on it first put in a pose.
func (c canvas) moved(by pose) canvas {
	c.view = by.then(c.view)
	return c
}

// visit calls f for each pixel that may lie in a box, with its place in the scene.
func (c canvas) visit(b box, f func(pixel *colour, p point)) {
	area := around(c.view.apply(b.low), c.view.apply(b.high),
		c.view.apply(point{b.low.x, b.high.y}), c.view.apply(point{b.high.x, b.low.y}))
	left, right := max(0, int(area.low.x)), min(c.width, int(math.Ceil(area.high.x)))
	back := c.view.inverse()
	for y := max(0, int(area.low.y)); y < min(c.height, int(math.Ceil(area.high.y))); y++ {
		p := back.apply(point{float64(left) + 0.5, float64(y) + 0.5})
		for x := left; x < right; x++ {
			f(&c.pixels[y*c.width+x], p)
			p = p.plus(back.axis)
		}
	}
}

// cover calls f for each pixel of a shape whose edge is blurred over the given
// distance, with the share of the pixel that the shape covers.
func (c canvas) cover(s shape, blur float64, f func(pixel *colour, p point, share float32)) {
	edge := math.Hypot(blur, c.focus/c.view.axis.length())
	c.visit(s.bounds.grown(edge/2), func(pixel *colour, p point) {
		if share := ease(0.5 - s.distance(p)/edge); share > 0 {
			f(pixel, p, float32(share))
		}
	})
}

func (c canvas) fill(s shape, with paint) { c.spray(s, 0, with) }

// spray fills a shape with a blurred edge.
func (c canvas) spray(s shape, blur float64, with paint) {
	c.cover(s, blur, func(pixel *colour, p point, share float32) { *pixel = with.at(p).times(share).over(*pixel) })
}

// shade scales the light on what is already painted within a blurred shape.
func (c canvas) shade(s shape, blur, light float64) {
	c.cover(s, blur, func(pixel *colour, _ point, share float32) { *pixel = pixel.lit(lerp(1, light, float64(share))) })
}

// draw lays another canvas over this one.
func (c canvas) draw(layer canvas) {
	c.visit(layer.bounds, func(pixel *colour, p point) { *pixel = layer.at(p).over(*pixel) })
}

// at interpolates between the four nearest pixels, which lets scenery move by
// fractions of a pixel. Beyond its edge a canvas is clear.
func (c *canvas) at(p point) colour {
	p = c.view.apply(p).minus(point{0.5, 0.5})
	x, y := int(p.x), int(p.y)
	if p.x < 0 || p.y < 0 || x >= c.width-1 || y >= c.height-1 {
		return colour{}
	}
	upper, lower := c.pixels[y*c.width+x:][:2], c.pixels[(y+1)*c.width+x:][:2]
	if upper[0].a+upper[1].a+lower[0].a+lower[1].a == 0 {
		return colour{}
	}
	right, down := float32(p.x-float64(x)), float32(p.y-float64(y))
	return upper[0].times((1 - right) * (1 - down)).plus(upper[1].times(right * (1 - down))).
		plus(lower[0].times((1 - right) * down)).plus(lower[1].times(right * down))
}
