package links

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vidsim/vidsim/sim"
)

// Gamma is jitter with mean Shape times Scale. Added to a link's delay, it
// makes the shifted Gamma delay of Zhai (2004), equation 2.10.
type Gamma struct {
	Shape float64
	Scale sim.Time
}

// Draw returns one delay.
func (g Gamma) Draw(random *rand.Rand) sim.Time {
	return g.Scale.Scale(distuv.Gamma{Alpha: g.Shape, Beta: 1, Src: random}.Rand())
}

// CDF returns the probability of a delay no longer than the given one.
func (g Gamma) CDF(delay sim.Time) float64 {
	return distuv.Gamma{Alpha: g.Shape, Beta: 1}.CDF(float64(delay) / float64(g.Scale))
}

// Uniform is jitter that is equally likely to be anything from 0 to Max.
type Uniform struct {
	Max sim.Time
}

// Draw returns one delay.
func (u Uniform) Draw(random *rand.Rand) sim.Time { return u.Max.Scale(random.Float64()) }

// CDF returns the probability of a delay no longer than the given one.
func (u Uniform) CDF(delay sim.Time) float64 { return min(1, max(0, float64(delay)/float64(u.Max))) }
