package scene

import "math"

// pan sweeps across a valley and back, so that it loops without a cut.
func pan(s studio) script {
	const travel = 260
	d := &dice{series: 3}
	var valley landscape
	paintSky(valley.layer(s, travel, 0.5, -10, 84))
	paintMountains(valley.layer(s, travel, 0.6, 10, 92), 62)
	paintForest(valley.layer(s, travel, 0.72, 48, 108), d, 70)
	paintVillage(valley.layer(s, travel, 0.85, 56, 140), d)
	near, edge := valley.layer(s, travel, 1, 62, 156), hill(128, 5, 70)
	paintMeadow(near, d, edge)
	paintFence(near, func(x float64) float64 { return edge(x) + 5 })
	for _, x := range []float64{18, 236, 402} {
		paintTree(near, d, point{x, 138}, d.between(54, 66))
	}
	return func(frame canvas, t float64) {
		// It starts in mid-sweep, so that short runs see motion too.
		travelled := travel * (1 + math.Sin(2*math.Pi*t/duration-0.9)) / 2
		valley.draw(frame.moved(camera(point{viewWidth / 2, viewHeight / 2}.plus(shake(t, 1.2)), 0, 1)), travelled)
	}
}

func paintVillage(c canvas, d *dice) {
	skyline := hill(92, 6, 80)
	c.fill(below(c.bounds, skyline), pattern(func(p point) colour { return fields(p, p.y-skyline(p.x)) }))
	for _, down := range []float64{4, 13, 23} {
		for x := c.bounds.low.x; x < c.bounds.high.x; x += d.between(17, 52) {
			foot, scale := point{x, skyline(x) + down}, 0.6+down/40
			if d.between(0, 1) < 0.5 {
				paintHouse(c.moved(placed(foot, 0, scale)), d)
			} else {
				paintTree(c, d, foot, scale*d.between(16, 23))
			}
		}
	}
}

// fields is a patchwork of crops, at a distance down from the skyline.
func fields(p point, down float64) colour {
	band, within := math.Modf(math.Sqrt(max(0, down)+2) / 1.5)
	d := dice{series: int(band), throws: int((p.x + 200 + 2*down*chance(int(band), 1)) / 46)}
	crop := d.pick(rgb(0x86a848), rgb(0xc9b45c), rgb(0x6f9a44), rgb(0xa3b254), rgb(0x98804e))
	furrows := math.Sin(p.x*d.between(-0.7, 0.7) + 1.6*down)
	return rgb(0x4a6e36).towards(crop, ease(min(within, 1-within)*8)).lit(1 + 0.05*furrows + 0.12*fractal(point{p.x / 5, p.y / 2}, 3))
}
