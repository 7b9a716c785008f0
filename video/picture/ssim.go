package picture

import "github.com/vidsim/vidsim/video/internal/kernels"

// A Comparer measures structural similarity. It keeps scratch memory between
// calls, so each goroutine needs its own. The zero value is ready to use.
type Comparer struct {
	cells []kernels.Moments // of two rows
}

// SSIM returns the structural similarity of the visible luma of two pictures
// of the same size, as ffmpeg's ssim filter defines it: the mean over all 8x8
// windows on a 4-pixel grid. A picture too small to hold a window counts as
// one window.
func (c *Comparer) SSIM(a, b *Picture) float64 {
	requireSameSize(a, b)
	columns, rows := a.Y.Width/kernels.Cell, a.Y.Height/kernels.Cell
	if columns < 2 || rows < 2 {
		return wholeSimilarity(&a.Y, &b.Y)
	}
	if len(c.cells) < 2*columns {
		c.cells = make([]kernels.Moments, 2*columns)
	}
	total, above, below := 0.0, c.cells[:columns], c.cells[columns:2*columns]
	for row := range rows {
		kernels.CellMoments(below, a.Y.window(0, row*kernels.Cell), b.Y.window(0, row*kernels.Cell))
		if row > 0 {
			total += kernels.Similarity(above, below)
		}
		above, below = below, above
	}
	return total / float64((columns-1)*(rows-1))
}

func wholeSimilarity(a, b *Plane) float64 {
	var sumA, sumB, squares, products int64
	for y := range a.Height {
		for x, pixel := range a.Row(y) {
			p, q := int64(pixel), int64(b.Row(y)[x])
			sumA, sumB, squares, products = sumA+p, sumB+q, squares+p*p+q*q, products+2*p*q
		}
	}
	pixels := int64(a.Width * a.Height)
	growth := float64(pixels*pixels) / (kernels.WindowPixels * kernels.WindowPixels)
	term := func(luminance, moment int64) float64 {
		return (float64(luminance) + kernels.LuminanceFloor*growth) * (float64(pixels*moment-luminance) + kernels.ContrastFloor*growth)
	}
	return term(2*sumA*sumB, products) / term(sumA*sumA+sumB*sumB, squares)
}
