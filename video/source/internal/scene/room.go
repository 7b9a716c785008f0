package scene

import "math"

// paintRoom paints the view with a margin, into which the camera may stray.
func paintRoom(s studio) canvas {
	c := s.canvas(-14, -14, viewWidth+14, viewHeight+14)
	c.focus *= 2 // the camera is focused on the speaker
	c.fill(rectangle(-20, -20, 200, 170), pattern(bricks))
	paintWindow(c)
	paintShelves(c)
	paintPlant(c)
	return c
}

func bricks(p point) colour {
	const length, height = 17, 7.5
	row, down := math.Modf((p.y + 30) / height)
	column, across := math.Modf((p.x+40)/length + row/2)
	brick := rgb(0xcfbfa6).lit(1 + 0.08*chance(int(row), int(column)) + 0.07*fractal(p.times(0.3), 3))
	joint := min(length*min(across, 1-across), height*min(down, 1-down))
	return rgb(0x9f937f).towards(brick, ease(0.2+joint/1.8)).lit(1.05 - p.x/700)
}

func paintWindow(c canvas) {
	glass, wood := rectangle(-20, 6, 40, 76), rgb(0xf0eee6)
	c.shade(rectangle(-20, 5, 45, 83), 4, 0.7)
	c.fill(glass, pattern(func(p point) colour { return rgb(0x8dbbea).towards(rgb(0xe4eef5), p.y/65) }))
	c.fill(ellipse(2, 64, 24, 27).ragged(5, 6).within(glass), grainy(rgb(0x6b9450), 0.3, 5, 4))
	c.fill(ellipse(34, 74, 17, 17).ragged(4, 5).within(glass), grainy(rgb(0x4d7a44), 0.3, 4, 4))
	c.fill(glass.outline(1.8), wood)
	c.fill(rectangle(14, 6, 16.4, 76), wood)
	c.fill(rectangle(-20, 38, 40, 40.2), wood)
	c.fill(rectangle(-20, 76, 45, 80), wood.lit(0.92))
}

func paintShelves(c canvas) {
	const left, right, gap = 128, 200, 31
	d := dice{series: 1}
	wood := grainy(rgb(0x94663c), 0.2, 14, 1.8)
	c.shade(rectangle(left-4, -20, right, 170), 5, 0.7)
	c.fill(rectangle(left, -20, right, 170), rgb(0x3c2a1c))
	for floor := 14.0; floor < 190; floor += gap {
		for x := left + 2.0; x < right; {
			x += paintBook(c, &d, x, floor) + d.between(0.2, 0.9)
		}
		c.shade(rectangle(left, floor-gap, right, floor-gap+8), 6, 0.65)
		c.fill(rectangle(left, floor, right, floor+3), wood)
	}
	c.fill(rectangle(left-2, -20, left+1.5, 170), grainy(rgb(0xa17044), 0.2, 1.8, 14))
}

// paintBook stands a book on a shelf, and returns its width.
func paintBook(c canvas, d *dice, left, floor float64) float64 {
	width, top := d.between(3.5, 7.5), floor-d.between(17, 26)
	cover := d.pick(rgb(0x9c3a32), rgb(0x35607f), rgb(0xd2c29a), rgb(0x4c7350), rgb(0xc58c38), rgb(0x55506a), rgb(0xb9bcc0))
	c.fill(rectangle(left, top, left+width, floor), pattern(func(p point) colour { return cover.lit(1.05 - 0.3*(p.x-left)/width) }))
	label := top + d.between(2, 6)
	c.fill(rectangle(left+0.8, label, left+width-0.8, label+d.between(1, 5)), d.pick(rgb(0xe8dcb8), rgb(0x2c2824)).faded(0.6))
	return width
}

func paintPlant(c canvas) {
	d := dice{series: 2}
	root := point{13, 132}
	for range 34 {
		angle := -math.Pi/2 + d.between(-1.1, 1.1)
		tip := root.plus(polar(d.between(14, 44), angle))
		green := rgb(0x3f7a3a).lit(d.between(0.6, 1.35))
		c.fill(stroke(root, tip, 0.4, 0.3), green.lit(0.7))
		leaf := c.moved(placed(tip, angle+d.between(-0.8, 0.8), d.between(0.8, 1.2)))
		leaf.fill(lens(7, -3, 3), pattern(func(p point) colour { return green.lit(1 + p.y/12) }))
	}
	c.fill(polygon(point{1, 128}, point{25, 128}, point{22, 158}, point{4, 158}), grainy(rgb(0xb0603c), 0.15, 5, 5))
}
