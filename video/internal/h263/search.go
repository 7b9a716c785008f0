package h263

import (
	"github.com/vidsim/vidsim/video/internal/kernels"
	"github.com/vidsim/vidsim/video/picture"
)

// Steps of the search, in half pixels.
var (
	diamond      = []Vector{{-2, 0}, {2, 0}, {0, -2}, {0, 2}}
	square       = []Vector{{-2, 0}, {2, 0}, {0, -2}, {0, 2}, {-2, -2}, {2, -2}, {-2, 2}, {2, 2}}
	halfSquare   = []Vector{{-1, 0}, {1, 0}, {0, -1}, {0, 1}, {-1, -1}, {1, -1}, {-1, 1}, {1, 1}}
	wideOctagons = []Vector{
		{-8, 0}, {8, 0}, {0, -8}, {0, 8}, {-6, -6}, {6, -6}, {-6, 6}, {6, 6},
		{-16, 0}, {16, 0}, {0, -16}, {0, 16}, {-12, -12}, {12, -12}, {-12, 12}, {12, 12},
		{-26, 0}, {26, 0}, {0, -26}, {0, 26}, {-20, -20}, {20, -20}, {-20, 20}, {20, 20},
	}
)

// Costs are in units of the sum of absolute differences.
const (
	// A vector bit costs this many quarters of the quantizer.
	bitWeight = 3
	// The zero vector is credited this many bits, about what a macroblock saves
	// if it can then be skipped.
	zeroCredit = 5
	// A match is poor above this cost, which grows with the reference's own
	// quantization noise.
	poorCost, poorCostPerQuantizer = 1000, 32
)

// A motionSearch finds, for each macroblock, a vector with a low sum of
// absolute differences plus weighted vector bits. It descends from the best of
// the neighbours' vectors, and looks further only when the match stays poor.
type motionSearch struct {
	layout    Layout
	halfPixel bool
	// vectors holds this picture's results up to the macroblock in hand, and
	// the previous picture's from there on.
	vectors   []Vector
	reference *picture.Picture
	quantizer int
	refiner   *refiner // nil unless vectors are optimized

	// The macroblock in hand.
	column, row int
	pixels      [256]uint8
	prediction  [256]uint8
	allowed     vectorRange
	predicted   Vector
	tried       [64]uint64 // a bit for each vector
	matches     shortlist
}

func (s *motionSearch) run(source, reference *picture.Picture, quantizer int) {
	s.reference, s.quantizer = reference, quantizer
	for gob := range s.layout.GOBs {
		first, end := s.layout.Blocks(gob)
		for block := first; block < end; block++ {
			s.column, s.row = s.layout.position(block)
			predictLuma(&s.pixels, source, s.column, s.row, Vector{})
			s.allowed = s.layout.vectorRange(s.column, s.row)
			s.predicted = s.layout.predictVector(s.vectors, block, first)
			s.vectors[block] = s.find(block)
			if s.refiner != nil {
				s.vectors[block] = s.refiner.choose(s)
			}
		}
	}
}

func (s *motionSearch) find(block int) Vector {
	s.tried, s.matches = [64]uint64{}, noMatches()
	s.tryWhole(s.predicted)
	s.try(Vector{})
	columns := s.layout.Columns
	for _, neighbour := range [...]int{block - columns, block - columns + 1, block, block + 1, block + columns} {
		if neighbour >= 0 && neighbour < len(s.vectors) {
			s.tryWhole(s.vectors[neighbour])
		}
	}
	s.descend(diamond)
	if s.matches[0].cost > poorCost+poorCostPerQuantizer*s.quantizer {
		s.descend(square)
		s.tryAround(Vector{}, wideOctagons)
		s.descend(square)
	}
	if s.halfPixel {
		s.tryAround(s.best(), halfSquare)
		s.try(s.predicted)
		s.descend(halfSquare)
	}
	return s.best()
}

func (s *motionSearch) best() Vector { return s.matches[0].vector }

// bar returns the cost from which a match is of no use.
func (s *motionSearch) bar() int {
	if s.refiner == nil {
		return s.matches[0].cost
	}
	return s.matches.bar()
}

// descend takes steps for as long as one of them helps.
func (s *motionSearch) descend(steps []Vector) {
	for s.tryAround(s.best(), steps) {
	}
}

// tryAround reports whether the best vector has changed.
func (s *motionSearch) tryAround(centre Vector, steps []Vector) bool {
	before := s.best()
	for _, step := range steps {
		s.try(Vector{centre.X + step.X, centre.Y + step.Y})
	}
	return s.best() != before
}

// tryWhole tries an allowed whole-pixel vector near v.
func (s *motionSearch) tryWhole(v Vector) {
	v = s.allowed.clamp(v)
	s.try(Vector{v.X &^ 1, v.Y &^ 1})
}

func (s *motionSearch) try(v Vector) {
	if !s.allowed.contains(v) || s.tried[v.Y&63]>>(v.X&63)&1 != 0 {
		return
	}
	s.tried[v.Y&63] |= 1 << (v.X & 63)
	cost := s.vectorCost(v)
	s.matches.offer(match{v, cost + kernels.SAD(&s.pixels, s.predict(v), s.bar()-cost)})
}

// predict returns the luma that a vector points to, valid until the next call.
func (s *motionSearch) predict(v Vector) window {
	from := windowAt(&s.reference.Y, 16*s.column+int(v.X>>1), 16*s.row+int(v.Y>>1))
	if (v.X|v.Y)&1 == 0 {
		return from
	}
	kernels.Predict(packed(&s.prediction), from, 16, int(v.X&1), int(v.Y&1))
	return packed(&s.prediction)
}

func (s *motionSearch) vectorCost(v Vector) int {
	length := VectorBits(v, s.predicted)
	if v == (Vector{}) {
		length -= zeroCredit
	}
	return length * s.quantizer * bitWeight / 4
}
