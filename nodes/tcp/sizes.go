package tcp

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vidsim/vidsim/sim"
)

// endless is more than any run can send.
const endless sim.Size = math.MaxInt64 / 4

// Sizes is a distribution of the sizes of transfers.
type Sizes interface {
	// Draw returns at least one byte.
	Draw(random *rand.Rand) sim.Size
}

// Uniform sizes are equally likely from Min to Max, which may be the same.
type Uniform struct{ Min, Max sim.Size }

// Draw returns one size.
func (u Uniform) Draw(random *rand.Rand) sim.Size {
	return u.Min + sim.Size(random.Int64N(int64(u.Max-u.Min)+1))
}

// Pareto sizes have a heavy tail: the heavier, the nearer Shape is to one.
type Pareto struct {
	Mean  sim.Size
	Shape float64
}

// Draw returns one size.
func (p Pareto) Draw(random *rand.Rand) sim.Size {
	size := distuv.Pareto{Xm: float64(p.Mean) * (p.Shape - 1) / p.Shape, Alpha: p.Shape}.Quantile(random.Float64())
	return sim.Size(min(max(math.Round(size), 1), float64(endless)))
}
