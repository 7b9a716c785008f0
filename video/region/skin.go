package region

import "github.com/vidsim/vidsim/video/picture"

// Skin finds faces by their colour, in each frame on its own.
type Skin struct {
	Cb, Cr Range
}

// A Range is the levels from Least to Most.
type Range struct {
	Least, Most uint8
}

func (r Range) holds(level uint8) bool { return level >= r.Least && level <= r.Most }

// UsualSkin suits most faces in daylight.
var UsualSkin = Skin{Cb: Range{77, 127}, Cr: Range{136, 173}}

const (
	// cellsAcross is about how many cells span the picture's shorter side, so that a face has as many at any size.
	cellsAcross = 18
	// A cell is skin if this share of its samples are.
	denseShare = 0.75
	// Skin in strong light is paler by this much in Cr. So are many walls, so it counts only beside a patch.
	paleMargin = 6
	// A patch is kept if it is this share of the largest, or more.
	keptShare = 0.5
)

// Find marks the cells that are mostly of skin colour, removes specks and thin
// lines, keeps the largest patches, and adds their pale edges, eyes and mouths.
func (s Skin) Find(_ int, source *picture.Picture) (Map, error) {
	size := source.Size()
	side := max(1, min(source.Cb.Width, source.Cb.Height)/cellsAcross) // in chroma samples
	pale := s
	pale.Cr.Least -= min(s.Cr.Least, paleMargin)
	cells := s.denseCells(source, side).opened().largestPatches().grownInto(pale.denseCells(source, side)).filled()
	m := newMap(size)
	marked, all := make([]int, len(m.Inside)), make([]int, len(m.Inside))
	for y := 0; y < size.Height; y += 2 {
		for x := 0; x < size.Width; x += 2 {
			block := y/picture.Block*m.Columns + x/picture.Block
			if all[block]++; cells.at(x/2/side, y/2/side) {
				marked[block]++
			}
		}
	}
	for block := range m.Inside {
		m.Inside[block] = 4*marked[block] >= all[block]
	}
	return m, nil
}

func (s Skin) denseCells(p *picture.Picture, side int) grid {
	g := newGrid((p.Cb.Width+side-1)/side, (p.Cb.Height+side-1)/side)
	skin, all := make([]int, len(g.set)), make([]int, len(g.set))
	for y := range p.Cb.Height {
		cr := p.Cr.Row(y)
		for x, cb := range p.Cb.Row(y) {
			cell := y/side*g.width + x/side
			if all[cell]++; s.Cb.holds(cb) && s.Cr.holds(cr[x]) {
				skin[cell]++
			}
		}
	}
	for cell := range g.set {
		g.set[cell] = float64(skin[cell]) >= denseShare*float64(all[cell])
	}
	return g
}
