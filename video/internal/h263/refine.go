package h263

import (
	"math"

	"github.com/vidsim/vidsim/video/internal/kernels"
)

// A match is a vector and its cost in the motion search.
type match struct {
	vector Vector
	cost   int
}

// A shortlist holds the cheapest matches, in order. Pricing ten, with no margin,
// would gain under 0.05 dB more.
type shortlist [4]match

func noMatches() (l shortlist) {
	for i := range l {
		l[i].cost = math.MaxInt32 / 2
	}
	return l
}

// margin returns the cost from which a match is too far behind the best to win.
func (l *shortlist) margin() int { return l[0].cost + max(l[0].cost, 0)/8 }

// bar returns the cost from which a match cannot be a contender.
func (l *shortlist) bar() int { return min(l[len(l)-1].cost, l.margin()) }

func (l *shortlist) offer(m match) {
	i := len(l) - 1
	if m.cost >= l[i].cost {
		return
	}
	for ; i > 0 && m.cost < l[i-1].cost; i-- {
		l[i] = l[i-1]
	}
	l[i] = m
}

// A refiner settles close contests of the motion search, by what each vector
// really costs: the luma's squared error after quantization, plus the worth of
// the bits of its levels and of the vector itself.
type refiner struct {
	pricer  pricer
	spectra [allBlocks]kernels.Spectrum // those of chroma stay zero
}

func newRefiner() *refiner {
	r := &refiner{pricer: pricer{mode: Inter, optimize: true}}
	r.pricer.begin(false)
	return r
}

// choose returns the best vector for the macroblock that a search has in hand.
func (r *refiner) choose(s *motionSearch) Vector {
	best, least, margin := s.best(), int64(math.MaxInt64), s.matches.margin()
	if s.matches[1].cost >= margin {
		return best
	}
	r.pricer.load(s.quantizer, 0)
	for _, m := range s.matches {
		if m.cost >= margin {
			break
		}
		if cost := r.cost(s, m.vector); cost < least {
			best, least = m.vector, cost
		}
	}
	return best
}

func (r *refiner) cost(s *motionSearch, v Vector) int64 {
	source, prediction := packed(&s.pixels), s.predict(v)
	for i := range lumaBlocks {
		x, y := 8*(i&1), 8*(i>>1)
		kernels.TransformResidual(&r.spectra[i], source.At(x, y), prediction.At(x, y))
	}
	prices := r.pricer.batch.Price(&r.spectra, nil)
	length := int(prices.Bits[0]) + VectorBits(v, s.predicted)
	if v == (Vector{}) && prices.Pattern[0] == 0 {
		length = skipBits
	}
	return int64(prices.Error[0]) + int64(r.pricer.rule(s.quantizer).Worth)*int64(length)
}
