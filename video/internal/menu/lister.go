package menu

import (
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/internal/rope"
)

// Settings say what a Lister offers.
type Settings struct {
	Layout h263.Layout
	// PerMacroblock gives each macroblock its own best mode. Otherwise a recipe has one mode throughout.
	PerMacroblock bool
	// The quantizers of intra and of inter recipes. An empty list follows what is chosen.
	IntraQuantizers, InterQuantizers []int
}

// A Lister offers each GOB at several quantizers. For each frame call Begin, then
// List as often as the chances of earlier losses change, and then Follow.
type Lister struct {
	sheet      *sheet
	layer      layer
	quantizers quantizers
}

// NewLister returns that of a single layer, or of a base layer.
func NewLister(s Settings, codec *h263.Encoder, estimator *rope.Estimator) *Lister {
	sheet := newSheet(s.Layout, s.PerMacroblock)
	return &Lister{sheet, newBaseLayer(sheet, codec, estimator), newQuantizers(s)}
}

// NewEnhancedLister returns that of an SNR layer.
func NewEnhancedLister(s Settings, codec *h263.Enhancer, own, base *rope.Estimator) *Lister {
	sheet := newSheet(s.Layout, s.PerMacroblock)
	return &Lister{sheet, newUpperLayer(sheet, codec, own, base), newQuantizers(s)}
}

// Typical returns a quantizer like those that will be chosen.
func (l *Lister) Typical() int { return l.quantizers.typical() }

// Begin takes the next frame.
func (l *Lister) Begin(f Frame) {
	if l.sheet.begin(f); f.Intra {
		l.quantizers.widenIntra()
	}
}

// List returns a menu for each GOB, which holds until the next call. A blind coder chooses
// its recipes by the reference that it believes in, but they are priced by the true one.
func (l *Lister) List(blind bool) []Menu {
	menus := l.sheet.menus
	l.layer.lookAhead(blind)
	for gob := range menus {
		menus[gob].Recipes = menus[gob].Recipes[:0]
		l.layer.offer(gob, &l.quantizers)
	}
	if blind {
		l.sheet.priceArrivals(l.layer)
		for _, m := range menus {
			for i := range m.Recipes {
				m.Recipes[i].Blind = m.Recipes[i].Received
			}
		}
		l.layer.lookAhead(false)
	}
	return l.sheet.priced(l.layer)
}

// Follow moves the quantizers on offer towards the mean of those that were chosen, unless
// that is NaN, and to finer ones if the frame left much of its time unused.
func (l *Lister) Follow(chosen float64, underspent bool) { l.quantizers.follow(chosen, underspent) }
