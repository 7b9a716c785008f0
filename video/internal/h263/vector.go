package h263

// A Vector points from a macroblock to its prediction, in half pixels.
type Vector struct{ X, Y int8 }

// The range of a vector's components (6.1.1).
const (
	minComponent = -32
	maxComponent = 31
)

// A vectorRange holds the vectors that keep one macroblock's prediction inside
// the stored picture, as they must be without Annex D.
type vectorRange struct{ low, high Vector }

func (l Layout) vectorRange(column, row int) vectorRange {
	const block = 32 // half pixels
	return vectorRange{
		low: Vector{int8(max(minComponent, -block*column)), int8(max(minComponent, -block*row))},
		high: Vector{
			int8(min(maxComponent, block*(l.Columns-1-column))),
			int8(min(maxComponent, block*(l.Rows-1-row))),
		},
	}
}

func (r vectorRange) clamp(v Vector) Vector {
	return Vector{min(max(v.X, r.low.X), r.high.X), min(max(v.Y, r.low.Y), r.high.Y)}
}

func (r vectorRange) contains(v Vector) bool {
	return v.X >= r.low.X && v.X <= r.high.X && v.Y >= r.low.Y && v.Y <= r.high.Y
}

// predictVector returns what a macroblock's vector is coded against (6.1.1).
// Macroblocks before first, which follows the latest header, are out of reach.
func (l Layout) predictVector(vectors []Vector, block, first int) Vector {
	var left, aboveRight Vector
	column, above := block%l.Columns, block-l.Columns
	if column > 0 && block > first {
		left = vectors[block-1]
	}
	if above < first {
		return left
	}
	if column < l.Columns-1 {
		aboveRight = vectors[above+1]
	}
	return median(left, vectors[above], aboveRight)
}

// Concealment returns the vector that hides the loss of a macroblock when the
// GOB above has arrived: the median of the top-left, top and top-right vectors
// in that GOB's last row, shortened if it would point outside the stored
// picture. In the first and last columns the top vector stands in for the
// missing one, and so is the median. Whole pixels in give whole pixels out.
//
// vectors has an entry for each macroblock of the picture, zero for intra and
// skipped ones. The first GOB has nothing above it, and gets zero.
func (l Layout) Concealment(vectors []Vector, block int) Vector {
	column, row := l.position(block)
	rowAbove := row - row%l.gobRows - 1
	if rowAbove < 0 {
		return Vector{}
	}
	above := vectors[rowAbove*l.Columns:][:l.Columns]
	v := median(above[max(column-1, 0)], above[column], above[min(column+1, l.Columns-1)])
	return l.vectorRange(column, row).clamp(v)
}

func median(a, b, c Vector) Vector {
	middle := func(a, b, c int8) int8 { return max(min(a, b), min(max(a, b), c)) }
	return Vector{middle(a.X, b.X, c.X), middle(a.Y, b.Y, c.Y)}
}

// wrap brings a sum or difference of components into range. Each MVD code
// stands for two differences 64 apart, of which only one fits (6.1.1).
func wrap(component int8) int8 { return component << 2 >> 2 }

// chroma returns the vector for the half-size planes, where quarter pixels move
// to the half pixel between them (6.1.1).
func (v Vector) chroma() Vector { return Vector{v.X>>1 | v.X&1, v.Y>>1 | v.Y&1} }
