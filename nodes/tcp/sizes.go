package tcp

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vidsim/vidsim/sim"
)

// endless is more than any run can send.
const endless sim.Size = math.MaxInt64 / 4

// Sizes is a distribution of the sizes of transfers: Uniform or Pareto.
type Sizes interface {
	// draw returns at least one byte.
	draw(random *rand.Rand) sim.Size
}

// Uniform sizes are equally likely from Min to Max, which may be the same.
type Uniform struct{ Min, Max sim.Size }

func (u Uniform) draw(random *rand.Rand) sim.Size {
	return u.Min + sim.Size(random.Int64N(int64(u.Max-u.Min)+1))
}

// Pareto sizes have a heavy tail: the heavier, the nearer Shape is to one.
type Pareto struct {
	Mean  sim.Size
	Shape float64
}

func (p Pareto) draw(random *rand.Rand) sim.Size {
	size := distuv.Pareto{Xm: float64(p.Mean) * (p.Shape - 1) / p.Shape, Alpha: p.Shape}.Quantile(random.Float64())
	return sim.Size(min(max(math.Round(size), 1), float64(endless)))
}
