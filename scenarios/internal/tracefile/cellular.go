package tracefile

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// Cellular returns a made-up minute of a phone's uplink, always the same. It
// is fitted to no measurement: the logarithm of its rate wanders around
// 1 Mbit/s, and twice it stalls as at a handover.
func Cellular() (*links.Trace, error) {
	const (
		period        = 60_000 // all times are in milliseconds
		memory        = 2000.0
		deviation     = 0.6
		medianChances = 1e6 / 1000 / (8 * 1504) // in a millisecond
		stallEvery    = 25_000
		stallLength   = 400
	)
	random := rand.New(rand.NewPCG(1, 1))
	var chances []sim.Time
	var level, due float64
	for now := 1; now < period; now++ {
		level += -level/memory + deviation*math.Sqrt(2/memory)*random.NormFloat64()
		if now%stallEvery < stallEvery-stallLength {
			due += medianChances * math.Exp(level)
		}
		for ; due >= 1; due-- {
			chances = append(chances, sim.Time(now)*sim.Millisecond)
		}
	}
	return links.NewTrace(append(chances, period*sim.Millisecond))
}
