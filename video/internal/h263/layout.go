package h263

import (
	"fmt"

	"github.com/vidsim/vidsim/video/picture"
)

// The largest custom picture format (5.1.5).
const (
	maxWidth  = 2048
	maxHeight = 1152
)

// Layout is how a picture divides into macroblocks and GOBs.
type Layout struct {
	Size          picture.Size // as seen
	Columns, Rows int          // of macroblocks
	GOBs          int
	gobRows       int // macroblock rows in each GOB; the last may have fewer
}

// NewLayout returns the layout of pictures of a visible size.
func NewLayout(size picture.Size) (Layout, error) {
	if size.Width < picture.Block || size.Height < picture.Block || size.Width > maxWidth || size.Height > maxHeight {
		return Layout{}, fmt.Errorf("cannot code %v pictures in H.263: the size must be from %dx%d to %dx%d",
			size, picture.Block, picture.Block, maxWidth, maxHeight)
	}
	l := Layout{Size: size, Columns: divideUp(size.Width, picture.Block), Rows: divideUp(size.Height, picture.Block)}
	switch { // 4.2.1
	case size.Height <= 400:
		l.gobRows = 1
	case size.Height <= 800:
		l.gobRows = 2
	default:
		l.gobRows = 4
	}
	l.GOBs = divideUp(l.Rows, l.gobRows)
	return l, nil
}

// Blocks returns the macroblocks of a GOB, numbered in raster order over the
// picture: from first up to, but not including, end.
func (l Layout) Blocks(gob int) (first, end int) {
	return gob * l.gobRows * l.Columns, min((gob+1)*l.gobRows, l.Rows) * l.Columns
}

// GOBOf returns the GOB that holds a macroblock.
func (l Layout) GOBOf(block int) int { return block / (l.gobRows * l.Columns) }

// CodedSize is the size that picture headers state, in steps of four pixels.
func (l Layout) CodedSize() picture.Size {
	return picture.Size{Width: 4 * divideUp(l.Size.Width, 4), Height: 4 * divideUp(l.Size.Height, 4)}
}

// PerPixel turns a sum of squared errors into its part of a picture's mean.
func (l Layout) PerPixel() float64 { return 1 / float64(l.Size.Width*l.Size.Height) }

// BlockCount returns how many macroblocks a picture has.
func (l Layout) BlockCount() int { return l.Columns * l.Rows }

func (l Layout) position(block int) (column, row int) { return block % l.Columns, block / l.Columns }

func divideUp(a, b int) int { return (a + b - 1) / b }
