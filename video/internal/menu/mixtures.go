package menu

import (
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
)

// sizeStep is the least ratio between the sizes of a bundle's candidates.
const sizeStep = 1.09

// A Mixtures lists a bundle's candidates, each a recipe for each of its GOBs.
type Mixtures struct {
	menus []Menu
	// picks holds the recipes' indices, one candidate after another.
	picks []int
	// current is scratch space for the walk.
	current []int
}

// Count returns how many candidates there are.
func (m *Mixtures) Count() int { return len(m.picks) / len(m.menus) }

// Recipe returns what a candidate means for one of the bundle's GOBs, counted from its first.
func (m *Mixtures) Recipe(candidate, gob int) *Recipe {
	return &m.menus[gob].Recipes[m.picks[candidate*len(m.menus)+gob]]
}

// List offers every recipe of a lone GOB. For several, it starts from their
// smallest, and always spends the next bytes on the GOB where they remove most
// distortion, until the bundle is larger than most.
func (m *Mixtures) List(menus []Menu, most sim.Size, distortion func(*Recipe) float64) {
	m.menus, m.picks, m.current = menus, m.picks[:0], m.current[:0]
	if len(menus) == 1 {
		for i := range menus[0].Recipes {
			m.picks = append(m.picks, i)
		}
		return
	}
	size := sim.Size(0)
	for _, gob := range menus {
		smallest := 0
		for i := range gob.Recipes {
			if r, least := &gob.Recipes[i], &gob.Recipes[smallest]; r.Size < least.Size || r.Size == least.Size && distortion(r) < distortion(least) {
				smallest = i
			}
		}
		m.current, size = append(m.current, smallest), size+gob.Recipes[smallest].Size
	}
	m.picks = append(m.picks, m.current...)
	for listed := size; size <= most; {
		gob, to := m.bestUpgrade(distortion)
		if gob < 0 {
			if size > listed {
				m.picks = append(m.picks, m.current...)
			}
			return
		}
		size += menus[gob].Recipes[to].Size - menus[gob].Recipes[m.current[gob]].Size
		// Those far below the limit are seldom chosen, so fewer will do.
		step := sizeStep
		if size < most/8 {
			step = 1.5
		}
		if m.current[gob] = to; float64(size) >= step*float64(listed) {
			m.picks, listed = append(m.picks, m.current...), size
		}
	}
}

// bestUpgrade returns the larger recipe that removes most distortion for each byte; gob is negative if none removes any.
func (m *Mixtures) bestUpgrade(distortion func(*Recipe) float64) (gob, to int) {
	gob, steepest := -1, 0.0
	for i := range m.menus {
		recipes := m.menus[i].Recipes
		from := &recipes[m.current[i]]
		now := distortion(from)
		for j := range recipes {
			if extra := float64(recipes[j].Size - from.Size); extra > 0 {
				if gain := now - distortion(&recipes[j]); gain > steepest*extra {
					gob, to, steepest = i, j, gain/extra
				}
			}
		}
	}
	return gob, to
}

// IntraShare returns the share of a candidate's macroblocks that are intra.
func (m *Mixtures) IntraShare(candidate int) float64 {
	intra, all := 0, 0
	for gob := range m.menus {
		for _, mode := range m.Recipe(candidate, gob).Modes {
			if all++; mode == h263.Intra {
				intra++
			}
		}
	}
	return float64(intra) / float64(all)
}
