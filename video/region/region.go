// Package region finds the part of each picture that matters most to a viewer,
// and scores it apart from the background. Equations are those of
// Wang, Kondi, Luthra and Ci, 4G Wireless Video Communications (2009), section 11.2.
package region

import (
	"image"

	"github.com/vidsim/vidsim/video/picture"
)

// A Region is the settings of a flow's region of interest.
type Region struct {
	Finder
	// Importance is the region's share of the perceived distortion, between 0 and 1: the book's alpha.
	Importance float64
	// Weight is how many times a macroblock of the region counts to the encoder,
	// beside one of the background. Zero derives it from Importance.
	Weight float64
	// Fidelity and Blockiness are the shares of squared error and of block edges in
	// the composite measure: beta and gamma. What they leave is for flicker.
	Fidelity, Blockiness float64
}

// A Finder says where the region is in each frame. Parallel runs may share it.
type Finder interface {
	Find(frame int, source *picture.Picture) (Map, error)
}

// A Map says which macroblocks are in the region. It does not change once found.
type Map struct {
	Columns int
	// Inside is in raster order.
	Inside []bool
}

func newMap(size picture.Size) Map {
	columns, rows := (size.Width+picture.Block-1)/picture.Block, (size.Height+picture.Block-1)/picture.Block
	return Map{Columns: columns, Inside: make([]bool, columns*rows)}
}

// at returns the macroblock that holds a pixel.
func (m Map) at(x, y int) *bool { return &m.Inside[y/picture.Block*m.Columns+x/picture.Block] }

// Rectangles is a region that stays in place: the macroblocks that any of them touches.
type Rectangles []image.Rectangle

// Find ignores what lies outside the picture.
func (r Rectangles) Find(_ int, source *picture.Picture) (Map, error) {
	size := source.Size()
	m := newMap(size)
	for _, rectangle := range r {
		covered := Covered(rectangle, size)
		for y := covered.Min.Y; y < covered.Max.Y; y += picture.Block {
			for x := covered.Min.X; x < covered.Max.X; x += picture.Block {
				*m.at(x, y) = true
			}
		}
	}
	return m, nil
}

// Covered returns the visible pixels of the macroblocks that a rectangle touches.
func Covered(r image.Rectangle, size picture.Size) image.Rectangle {
	visible := image.Rect(0, 0, size.Width, size.Height)
	r = r.Intersect(visible)
	roundUp := image.Pt(picture.Block-1, picture.Block-1)
	first, end := r.Min.Div(picture.Block), r.Max.Add(roundUp).Div(picture.Block)
	return image.Rectangle{Min: first.Mul(picture.Block), Max: end.Mul(picture.Block)}.Intersect(visible)
}
