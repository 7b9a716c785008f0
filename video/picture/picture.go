// Package picture holds 8-bit 4:2:0 pictures and measures how alike two are.
package picture

import "fmt"

// Block is the side of a macroblock in luma pixels.
const Block = 16

// Size is the visible width and height of a picture in luma pixels.
type Size struct {
	Width, Height int
}

// String gives the width first, as in "176x144".
func (s Size) String() string { return fmt.Sprintf("%dx%d", s.Width, s.Height) }

// A Plane is one colour component. Its storage is a whole number of
// macroblocks wide and high; Width and Height are the part that is seen.
type Plane struct {
	Pixels        []uint8
	Stride        int
	Width, Height int
}

// Row returns the visible pixels of row y.
func (p *Plane) Row(y int) []uint8 { return p.Pixels[y*p.Stride:][:p.Width] }

// A Picture is one frame of video.
type Picture struct {
	Y, Cb, Cr Plane
}

// New returns a mid-grey picture.
func New(size Size) *Picture {
	columns, rows := (size.Width+Block-1)/Block, (size.Height+Block-1)/Block
	plane := func(width, height, block int) Plane {
		pixels := make([]uint8, columns*block*rows*block)
		for i := range pixels {
			pixels[i] = 128
		}
		return Plane{Pixels: pixels, Stride: columns * block, Width: width, Height: height}
	}
	chromaWidth, chromaHeight := (size.Width+1)/2, (size.Height+1)/2
	return &Picture{
		Y:  plane(size.Width, size.Height, Block),
		Cb: plane(chromaWidth, chromaHeight, Block/2),
		Cr: plane(chromaWidth, chromaHeight, Block/2),
	}
}

// Size returns the picture's visible size.
func (p *Picture) Size() Size { return Size{Width: p.Y.Width, Height: p.Y.Height} }

// Planes returns Y, Cb and Cr, in that order.
func (p *Picture) Planes() [3]*Plane { return [3]*Plane{&p.Y, &p.Cb, &p.Cr} }

// CopyFrom makes p equal to a picture of the same size.
func (p *Picture) CopyFrom(other *Picture) {
	for i, plane := range p.Planes() {
		copy(plane.Pixels, other.Planes()[i].Pixels)
	}
}

// Pad repeats the last visible column and row into the unseen storage, where
// they cost the fewest bits to code.
func (p *Picture) Pad() {
	for _, plane := range p.Planes() {
		for y := range plane.Height {
			row := plane.Pixels[y*plane.Stride:][:plane.Stride]
			for x := plane.Width; x < len(row); x++ {
				row[x] = row[x-1]
			}
		}
		for start := plane.Height * plane.Stride; start < len(plane.Pixels); start += plane.Stride {
			copy(plane.Pixels[start:], plane.Pixels[start-plane.Stride:start])
		}
	}
}
