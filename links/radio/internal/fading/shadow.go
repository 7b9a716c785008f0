package fading

import (
	"math"
	"math/rand/v2"
)

// shadowSteps is how many times a Shadow changes in one correlation length.
const shadowSteps = 64

var (
	shadowKept  = math.Exp(-1.0 / shadowSteps)
	shadowFresh = math.Sqrt(1 - shadowKept*shadowKept)
)

// A Shadow is a standard normal process whose correlation falls exponentially
// (Gudmundson 1991). It steps on a fixed grid, so its values do not depend on
// when it is asked.
type Shadow struct {
	random *rand.Rand
	step   int64
	value  float64
}

// NewShadow starts the process in its long-run distribution.
func NewShadow(random *rand.Rand) *Shadow {
	return &Shadow{random: random, value: random.NormFloat64()}
}

// At returns the value after some correlation lengths, which must not go back.
func (s *Shadow) At(lengths float64) float64 {
	for step := int64(lengths * shadowSteps); s.step < step; s.step++ {
		s.value = shadowKept*s.value + shadowFresh*s.random.NormFloat64()
	}
	return s.value
}
