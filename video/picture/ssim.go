package picture

const (
	cell         = 4 // side of a cell in pixels; a window is two cells each way
	windowPixels = 4 * cell * cell

	// The stabilising constants as ffmpeg scales and rounds them for sums over
	// a window: (0.01*255)^2 * 64 and (0.03*255)^2 * 64 * 63.
	luminanceFloor = 416
	contrastFloor  = 235963
)

// A Comparer measures structural similarity. It keeps scratch memory between
// calls, so each goroutine needs its own. The zero value is ready to use.
type Comparer struct {
	above []moments // of each pair of neighbouring cells in the last row
}

// moments are sums over the same pixels of two pictures.
type moments struct {
	a, b     int64
	squares  int64 // of a*a + b*b
	products int64 // of 2*a*b
}

func (m moments) plus(n moments) moments {
	return moments{m.a + n.a, m.b + n.b, m.squares + n.squares, m.products + n.products}
}

// SSIM returns the structural similarity of the visible luma of two pictures
// of the same size, as ffmpeg's ssim filter defines it: the mean over all 8x8
// windows on a 4-pixel grid. A picture too small to hold a window counts as
// one window.
func (c *Comparer) SSIM(a, b *Picture) float64 {
	requireSameSize(a, b)
	columns, rows := a.Y.Width/cell, a.Y.Height/cell
	if columns < 2 || rows < 2 {
		return wholeSimilarity(&a.Y, &b.Y)
	}
	if len(c.above) < columns {
		c.above = make([]moments, columns)
	}
	total := 0.0
	for row := range rows {
		var left moments
		for column := range columns {
			here := cellMoments(&a.Y, &b.Y, column*cell, row*cell)
			pair := left.plus(here)
			if row > 0 && column > 0 {
				total += pair.plus(c.above[column]).similarity(windowPixels, luminanceFloor, contrastFloor)
			}
			left, c.above[column] = here, pair
		}
	}
	return total / float64((columns-1)*(rows-1))
}

// cellMoments needs one multiplication a pixel instead of three: the square of
// a + b<<lane holds a*a, 2*a*b and b*b side by side, and over the 16 pixels of
// a cell none of them outgrows its lane.
func cellMoments(a, b *Plane, x, y int) moments {
	const lane, mask = 21, 1<<21 - 1
	var sum, square int64
	atA, atB := y*a.Stride+x, y*b.Stride+x
	for range cell {
		p, q := a.Pixels[atA:atA+cell:atA+cell], b.Pixels[atB:atB+cell:atB+cell]
		v0, v1 := int64(p[0])|int64(q[0])<<lane, int64(p[1])|int64(q[1])<<lane
		v2, v3 := int64(p[2])|int64(q[2])<<lane, int64(p[3])|int64(q[3])<<lane
		sum += v0 + v1 + v2 + v3
		square += v0*v0 + v1*v1 + v2*v2 + v3*v3
		atA, atB = atA+a.Stride, atB+b.Stride
	}
	return moments{a: sum & mask, b: sum >> lane, squares: square&mask + square>>(2*lane), products: square >> lane & mask}
}

func (m moments) similarity(pixels int64, luminanceFloor, contrastFloor float64) float64 {
	cross, energy := 2*m.a*m.b, m.a*m.a+m.b*m.b
	covariance, variance := pixels*m.products-cross, pixels*m.squares-energy
	return (float64(cross) + luminanceFloor) * (float64(covariance) + contrastFloor) /
		((float64(energy) + luminanceFloor) * (float64(variance) + contrastFloor))
}

func wholeSimilarity(a, b *Plane) float64 {
	var sums moments
	for y := range a.Height {
		for x, pixel := range a.Row(y) {
			p, q := int64(pixel), int64(b.Row(y)[x])
			sums = sums.plus(moments{p, q, p*p + q*q, 2 * p * q})
		}
	}
	pixels := int64(a.Width * a.Height)
	growth := float64(pixels*pixels) / (windowPixels * windowPixels)
	return sums.similarity(pixels, luminanceFloor*growth, contrastFloor*growth)
}
