package h263

import (
	"math"

	"github.com/vidsim/vidsim/video/picture"
)

// Sides has a bit for each of some of a macroblock's Neighbours.
type Sides uint8

// AllSides is the four of them.
const AllSides Sides = 1<<len(directions) - 1

var directions = [...]struct{ x, y int }{{0, -1}, {0, 1}, {-1, 0}, {1, 0}}

// Neighbours returns the macroblocks above, below, left and right of one; -1 beyond the picture.
func (l Layout) Neighbours(block int) (neighbours [len(directions)]int) {
	for side := range neighbours {
		neighbours[side] = l.beside(block, side)
	}
	return neighbours
}

func (l Layout) beside(block, side int) int {
	column, row := l.position(block)
	column, row = column+directions[side].x, row+directions[side].y
	if column < 0 || column >= l.Columns || row < 0 || row >= l.Rows {
		return -1
	}
	return row*l.Columns + column
}

// A Scene is a picture in which lost macroblocks are concealed from those that arrived.
type Scene struct {
	Layout
	Current, Reference *picture.Picture
	// Vectors are those of Current, zero for intra and skipped macroblocks.
	Vectors []Vector
	// Intra says that Current is an I picture, and First that Reference holds nothing.
	Intra, First bool
}

// A Match says how well each way to conceal a macroblock fits the luma around it.
type Match struct {
	intra, first bool
	// The first candidate is no motion, and the others are the neighbours' vectors.
	candidates [1 + len(directions)]Vector
	// mismatch is by candidate and side.
	mismatch [1 + len(directions)][len(directions)]int32
	// roughness is how far each side differs from pixels further out, which foretells the error of interpolation.
	roughness [len(directions)]int32
}

const (
	// borderDepth is how many lines around a macroblock are compared.
	borderDepth = 2
	// interpolationReach is about how far an interpolated pixel lies from the nearest that is known.
	interpolationReach = 4
)

// Match compares the borders of a macroblock on some sides with the
// borders of the places in the reference that it might be copied from.
func (s *Scene) Match(block int, sides Sides) Match {
	m := Match{intra: s.Intra, first: s.First}
	neighbours, limits := s.Neighbours(block), s.vectorRange(s.position(block))
	for side, neighbour := range neighbours {
		if neighbour < 0 {
			sides &^= 1 << side
		} else if sides>>side&1 == 1 {
			m.candidates[1+side] = limits.clamp(s.Vectors[neighbour])
		}
	}
	for side, d := range directions {
		if sides>>side&1 == 0 {
			continue
		}
		for i, v := range m.candidates {
			if i > 0 && v == m.candidates[0] {
				m.mismatch[i][side] = m.mismatch[0][side]
			} else {
				m.mismatch[i][side] = s.borderError(block, side, s.Reference, v)
			}
		}
		if s.Intra {
			outwards := Vector{int8(2 * interpolationReach * d.x), int8(2 * interpolationReach * d.y)}
			m.roughness[side] = s.borderError(block, side, s.Current, outwards)
		}
	}
	return m
}

// borderError sums the absolute differences between the luma just outside one side of a
// macroblock, and that which a vector leads to in some picture, whose edges are repeated.
func (s *Scene) borderError(block, side int, other *picture.Picture, v Vector) (sum int32) {
	column, row := s.position(block)
	span := func(start, direction int) (from, to int) {
		switch direction {
		case -1:
			return start - borderDepth, start
		case 1:
			return start + picture.Block, start + picture.Block + borderDepth
		}
		return start, start + picture.Block
	}
	left, right := span(picture.Block*column, directions[side].x)
	top, bottom := span(picture.Block*row, directions[side].y)
	lastX, lastY := picture.Block*s.Columns-1, picture.Block*s.Rows-1
	line := func(y int) []uint8 { return other.Y.Pixels[min(max(y, 0), lastY)*other.Y.Stride:] }
	for y := top; y < bottom; y++ {
		here, upper, lower := s.Current.Y.Pixels[y*s.Current.Y.Stride:], line(y+int(v.Y)>>1), line(y+(int(v.Y)+1)>>1)
		for x := left; x < right; x++ {
			a, b := min(max(x+int(v.X)>>1, 0), lastX), min(max(x+(int(v.X)+1)>>1, 0), lastX)
			sum += abs(int32(here[x]) - (int32(upper[a])+int32(upper[b])+int32(lower[a])+int32(lower[b])+2)>>2)
		}
	}
	return sum
}

// Choose returns the vector that best conceals the macroblock if its neighbours
// on some of the matched sides arrived, and whether to interpolate instead.
func (m *Match) Choose(sides Sides) (best Vector, spatial bool) {
	over := func(errors *[len(directions)]int32) (sum int32) {
		for side, e := range errors {
			sum += e * int32(sides>>side&1)
		}
		return sum
	}
	least := int32(math.MaxInt32)
	for i, v := range m.candidates {
		if mismatch := over(&m.mismatch[i]); mismatch < least && (i == 0 || sides>>(i-1)&1 == 1) {
			best, least = v, mismatch
		}
	}
	return best, m.intra && (m.first || over(&m.roughness) < least)
}

// InterpolateLuma writes a macroblock's luma as spatial concealment makes it, and
// reports whether any macroblock in its row or column arrived to make it from.
func (s *Scene) InterpolateLuma(dst *[256]uint8, block int, arrived func(block int) bool) bool {
	return s.interpolate(packed(dst), &s.Current.Y, picture.Block, block, arrived)
}

func (s *Scene) interpolateMacroblock(block int, arrived func(int) bool) bool {
	column, row := s.position(block)
	fill := func(plane *picture.Plane, size int) bool {
		return s.interpolate(windowAt(plane, size*column, size*row), plane, size, block, arrived)
	}
	return fill(&s.Current.Y, picture.Block) && fill(&s.Current.Cb, picture.Block/2) && fill(&s.Current.Cr, picture.Block/2)
}

// interpolate makes each pixel the mean of the nearest that arrived
// in each of the four directions, weighted by the inverse of their distances.
func (s *Scene) interpolate(dst window, plane *picture.Plane, size, block int, arrived func(int) bool) bool {
	const unitWeight = 1 << 16
	var sums, weights [256]int32
	column, row := s.position(block)
	for side, d := range directions {
		gap, source := 0, s.beside(block, side)
		for ; source >= 0 && !arrived(source); source = s.beside(source, side) {
			gap += size
		}
		for y := 0; y < size && source >= 0; y++ {
			for x := range size {
				distance := gap + [...]int{y + 1, size - y, x + 1, size - x}[side]
				pixel := plane.Pixels[(size*row+y+distance*d.y)*plane.Stride+size*column+x+distance*d.x]
				weight := unitWeight / int32(distance)
				sums[size*y+x], weights[size*y+x] = sums[size*y+x]+weight*int32(pixel), weights[size*y+x]+weight
			}
		}
	}
	if weights[0] == 0 {
		return false
	}
	for i := range size * size {
		dst.Pixels[i/size*dst.Stride+i%size] = uint8((sums[i] + weights[i]/2) / weights[i])
	}
	return true
}
