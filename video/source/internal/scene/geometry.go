package scene

import "math"

// A point is a place in a scene. One unit is one pixel of the QCIF picture,
// and y grows downwards.
type point struct{ x, y float64 }

func (p point) plus(q point) point    { return point{p.x + q.x, p.y + q.y} }
func (p point) minus(q point) point   { return point{p.x - q.x, p.y - q.y} }
func (p point) times(k float64) point { return point{p.x * k, p.y * k} }
func (p point) dot(q point) float64   { return p.x*q.x + p.y*q.y }
func (p point) length() float64       { return math.Sqrt(p.dot(p)) }

func polar(radius, angle float64) point {
	return point{radius * math.Cos(angle), radius * math.Sin(angle)}
}

// A box is an upright rectangle.
type box struct{ low, high point }

func around(points ...point) box {
	b := box{points[0], points[0]}
	for _, p := range points[1:] {
		b = box{point{min(b.low.x, p.x), min(b.low.y, p.y)}, point{max(b.high.x, p.x), max(b.high.y, p.y)}}
	}
	return b
}

func (b box) grown(margin float64) box {
	return box{b.low.minus(point{margin, margin}), b.high.plus(point{margin, margin})}
}

// A pose turns and scales about the origin, then shifts.
type pose struct {
	axis  point // where (1, 0) points afterwards
	shift point
}

func placed(at point, angle, scale float64) pose { return pose{polar(scale, angle), at} }

func shifted(x, y float64) pose { return pose{point{1, 0}, point{x, y}} }

func (t pose) turn(p point) point {
	return point{t.axis.x*p.x - t.axis.y*p.y, t.axis.y*p.x + t.axis.x*p.y}
}

func (t pose) apply(p point) point { return t.turn(p).plus(t.shift) }

// then returns the pose that applies t and afterwards next.
func (t pose) then(next pose) pose { return pose{next.turn(t.axis), next.apply(t.shift)} }

func (t pose) inverse() pose {
	back := pose{axis: point{t.axis.x, -t.axis.y}.times(1 / t.axis.dot(t.axis))}
	back.shift = back.turn(t.shift).times(-1)
	return back
}

// A shape knows how far any point is outside it; inside, that is negative.
type shape struct {
	bounds   box
	distance func(point) float64
}

func ellipse(x, y, halfWidth, halfHeight float64) shape {
	return shape{box{point{x - halfWidth, y - halfHeight}, point{x + halfWidth, y + halfHeight}}, func(p point) float64 {
		q := point{(p.x - x) / halfWidth, (p.y - y) / halfHeight}
		radius, slope := q.length(), point{q.x / halfWidth, q.y / halfHeight}.length()
		if slope == 0 {
			return -min(halfWidth, halfHeight)
		}
		return (radius - 1) * radius / slope
	}}
}

func disc(centre point, radius float64) shape { return stroke(centre, centre, radius, radius) }

func rectangle(left, top, right, bottom float64) shape {
	return shape{box{point{left, top}, point{right, bottom}}, func(p point) float64 {
		return max(left-p.x, p.x-right, top-p.y, p.y-bottom)
	}}
}

// stroke is a line with round ends, whose radius changes along it.
func stroke(from, to point, fromRadius, toRadius float64) shape {
	return shape{around(from, to).grown(max(fromRadius, toRadius)), func(p point) float64 {
		distance, along := toSegment(p, from, to)
		return distance - lerp(fromRadius, toRadius, along)
	}}
}

func toSegment(p, from, to point) (distance, along float64) {
	line, offset := to.minus(from), p.minus(from)
	along = clamp(offset.dot(line) / (line.dot(line) + 1e-12))
	return offset.minus(line.times(along)).length(), along
}

func polygon(corners ...point) shape {
	return shape{around(corners...), func(p point) float64 {
		nearest, sign, from := math.Inf(1), 1.0, corners[len(corners)-1]
		for _, to := range corners {
			if distance, _ := toSegment(p, from, to); distance < nearest {
				nearest = distance
			}
			if (from.y > p.y) != (to.y > p.y) && p.x < lerp(from.x, to.x, (p.y-from.y)/(to.y-from.y)) {
				sign = -sign
			}
			from = to
		}
		return sign * nearest
	}}
}

// blob is a polygon with its corners cut until it is smooth.
func blob(corners ...point) shape {
	for range 2 {
		var cut []point
		for i, from := range corners {
			side := corners[(i+1)%len(corners)].minus(from)
			cut = append(cut, from.plus(side.times(0.25)), from.plus(side.times(0.75)))
		}
		corners = cut
	}
	return polygon(corners...)
}

// below is the part of a box under a skyline.
func below(bounds box, skyline func(x float64) float64) shape {
	return shape{bounds, func(p point) float64 { return 0.8 * (skyline(p.x) - p.y) }}
}

func (s shape) within(other shape) shape {
	return shape{s.bounds, func(p point) float64 { return max(s.distance(p), other.distance(p)) }}
}

func (s shape) outline(halfWidth float64) shape {
	return shape{s.bounds.grown(halfWidth), func(p point) float64 { return math.Abs(s.distance(p)) - halfWidth }}
}

// ragged moves the edge in and out by up to depth, in bumps of the given size.
func (s shape) ragged(depth, size float64) shape {
	return shape{s.bounds.grown(depth), func(p point) float64 { return s.distance(p) + depth*fractal(p.times(1/size), 2) }}
}

func lerp(from, to, share float64) float64 { return from + (to-from)*share }

func clamp(x float64) float64 {
	if x < 0 {
		return 0
	}
	if x > 1 {
		return 1
	}
	return x
}

// ease rises smoothly from 0 to 1 as x does.
func ease(x float64) float64 {
	x = clamp(x)
	return x * x * (3 - 2*x)
}
