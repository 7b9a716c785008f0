// Package menu lists the ways to code each GOB of a frame, with their sizes and the
// distortion that the receiver can expect of each. A Lister offers several for the
// optimizer to choose from. A Drafter makes just one, for rate control.
package menu

import (
	"slices"

	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/optimize"
	"github.com/vidsim/vidsim/video/picture"
)

// A Recipe is one way to code a GOB.
type Recipe struct {
	Quantizer int
	Modes     []h263.Mode
	// Stepped is empty unless each macroblock has a quantizer of its own.
	Stepped []int
	optimize.Candidate
	// Coding is the part of its distortion that it would have even with no drift.
	Coding float64
	// Blind is its distortion if nothing were lost but what is known to be. Only a blind list has it.
	Blind float64
}

// quantizerOf returns that of a macroblock, counted from the GOB's first.
func (r *Recipe) quantizerOf(i int) int {
	if len(r.Stepped) > 0 {
		return r.Stepped[i]
	}
	return r.Quantizer
}

// A Menu is the ways to code one GOB. Those of a frame have recipes of the
// same kinds in the same order.
type Menu struct {
	Recipes []Recipe
	// Its distortion if it is lost, as in an optimize.Stage.
	Concealed []float64
	Frozen    float64
	// Inherited is the part of each that is drift from earlier losses.
	Inherited float64
}

// add appends a recipe with no macroblocks yet, in the memory of an earlier frame's.
func (m *Menu) add(quantizer int) *Recipe {
	m.Recipes = slices.Grow(m.Recipes, 1)[:len(m.Recipes)+1]
	r := &m.Recipes[len(m.Recipes)-1]
	*r = Recipe{Quantizer: quantizer, Modes: r.Modes[:0], Stepped: r.Stepped[:0]}
	return r
}

// A Frame is the one whose menus are wanted. The codec must have begun it.
type Frame struct {
	Source *picture.Picture
	Intra  bool
	// Persistence is how many times an error from loss counts, beside one from coding.
	Persistence float64
	// Weights, unless nil, say what each macroblock's error counts for, from above 0 up to 1.
	Weights []float64
}

// A layer knows the modes of one kind of picture, and what becomes of them at the receiver.
type layer interface {
	// lookAhead notes what each macroblock would inherit from the receiver's reference or, if blind, from the believed one.
	lookAhead(blind bool)
	// offer adds a GOB's recipes to its empty menu.
	offer(gob int, q *quantizers)
	// errors splits a received macroblock's expected error into what coding causes,
	// and what it inherits from earlier losses.
	errors(block int, mode h263.Mode, quantizer int) (coding, drift float64)
	// priceLoss works out a GOB's distortion if it is lost, once all recipes are priced.
	priceLoss(gob int)
}

// A sheet holds the menus of the frame in hand.
type sheet struct {
	layout h263.Layout
	// perMacroblock gives each macroblock its own best mode.
	perMacroblock bool
	frame         Frame
	weights       []float64 // the frame's, or else ones
	menus         []Menu
}

func newSheet(layout h263.Layout, perMacroblock bool) *sheet {
	return &sheet{
		layout: layout, perMacroblock: perMacroblock,
		weights: slices.Repeat([]float64{1}, layout.BlockCount()), menus: make([]Menu, layout.GOBs),
	}
}

func (s *sheet) begin(f Frame) {
	if s.frame = f; f.Weights != nil {
		s.weights = f.Weights
	}
}

// priceArrivals works out each recipe's distortion if it arrives.
func (s *sheet) priceArrivals(l layer) {
	perPixel := s.layout.PerPixel()
	for gob := range s.menus {
		first, _ := s.layout.Blocks(gob)
		for i := range s.menus[gob].Recipes {
			r := &s.menus[gob].Recipes[i]
			var coding, drift float64
			for j, mode := range r.Modes {
				blockCoding, blockDrift := l.errors(first+j, mode, r.quantizerOf(j))
				coding, drift = coding+s.weights[first+j]*blockCoding, drift+s.weights[first+j]*blockDrift
			}
			r.Received, r.Coding = (coding+drift)*perPixel, coding*perPixel
		}
	}
}

// priced completes the menus, and returns them.
func (s *sheet) priced(l layer) []Menu {
	s.priceArrivals(l)
	for gob := range s.menus {
		l.priceLoss(gob)
	}
	return s.menus
}

// negligibleBias is a mean drift of a quarter of a level. How so little lines
// up with the coding error is not worth a transform.
const negligibleBias = 16
