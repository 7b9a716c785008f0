package kernels

const (
	// Cell is the side of a cell in pixels. A window of SSIM is two cells each way.
	Cell = 4
	// WindowPixels is how many pixels a window has.
	WindowPixels = 4 * Cell * Cell

	// LuminanceFloor is SSIM's first stabilising constant, as ffmpeg scales and
	// rounds it for sums over a window: (0.01*255)^2 * 64.
	LuminanceFloor = 416
	// ContrastFloor is the second: (0.03*255)^2 * 64 * 63.
	ContrastFloor = 235963

	// group is how many cells or windows the assembly does at a time.
	group = 4
)

// Moments are sums over the same pixels of two pictures.
type Moments struct {
	a, b     int32
	squares  int32 // of a*a + b*b
	products int32 // of 2*a*b
}

func (m Moments) plus(n Moments) Moments {
	return Moments{m.a + n.a, m.b + n.b, m.squares + n.squares, m.products + n.products}
}

// CellMoments fills dst with the moments of a row of cells.
func CellMoments(dst []Moments, a, b Window) {
	done := 0
	if hasAVX2 && len(dst) >= group {
		done = len(dst) / group * group
		cellMomentsAVX2(&dst[0].a, a.corner(Cell*done, Cell), a.Stride, b.corner(Cell*done, Cell), b.Stride, done/group)
	}
	for i := done; i < len(dst); i++ {
		dst[i] = cellMomentsTwin(a.At(Cell*i, 0), b.At(Cell*i, 0))
	}
}

// cellMomentsTwin needs one multiplication a pixel instead of three: the square
// of a + b<<lane holds a*a, 2*a*b and b*b side by side, and over the 16 pixels
// of a cell none of them outgrows its lane.
func cellMomentsTwin(a, b Window) Moments {
	const lane, mask = 21, 1<<21 - 1
	var sum, square int64
	for y := range Cell {
		p, q := (*[Cell]uint8)(a.Pixels[y*a.Stride:]), (*[Cell]uint8)(b.Pixels[y*b.Stride:])
		v0, v1 := int64(p[0])|int64(q[0])<<lane, int64(p[1])|int64(q[1])<<lane
		v2, v3 := int64(p[2])|int64(q[2])<<lane, int64(p[3])|int64(q[3])<<lane
		sum += v0 + v1 + v2 + v3
		square += v0*v0 + v1*v1 + v2*v2 + v3*v3
	}
	return Moments{int32(sum & mask), int32(sum >> lane), int32(square&mask + square>>(2*lane)), int32(square >> lane & mask)}
}

// Similarity returns the sum of the SSIM of the windows that two rows of cells make.
func Similarity(above, below []Moments) float64 {
	var sums [group]float64
	done := 0
	if below = below[:len(above)]; hasAVX2 && len(above) > group {
		done = (len(above) - 1) / group * group
		similarityAVX2(&sums, &above[0].a, &below[0].a, done/group)
	}
	return similarityTwin(sums, above[done:], below[done:])
}

func similarityTwin(sums [group]float64, above, below []Moments) float64 {
	for i := range len(above) - 1 {
		m := above[i].plus(above[i+1]).plus(below[i]).plus(below[i+1])
		term := func(luminance, moment int32) float64 {
			return float64(luminance+LuminanceFloor) * float64(WindowPixels*moment-luminance+ContrastFloor)
		}
		sums[i%group] += term(2*m.a*m.b, m.products) / term(m.a*m.a+m.b*m.b, m.squares)
	}
	return (sums[0] + sums[1]) + (sums[2] + sums[3])
}
