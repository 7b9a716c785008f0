// Package meter holds the meters by which a conditioner colours packets.
package meter

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

// A TokenBucket fills at Rate up to Burst, and starts full. As a meter, it
// makes a green packet that finds enough tokens green, and any other red.
type TokenBucket struct {
	Rate  sim.Rate
	Burst sim.Size
}

// NewMeter returns a links.Forecaster.
func (t TokenBucket) NewMeter(random *rand.Rand) links.Meter {
	return SingleRate{Committed: t}.NewMeter(random)
}

// SingleRate is the srTCM of RFC 2697. What overflows the committed bucket
// fills a second one, which pays for yellow packets.
type SingleRate struct {
	Committed   TokenBucket
	ExcessBurst sim.Size
}

// NewMeter returns a links.Forecaster.
func (s SingleRate) NewMeter(*rand.Rand) links.Meter {
	return &singleRate{committed: s.Committed.full(), excess: TokenBucket{s.Committed.Rate, s.ExcessBurst}.full()}
}

type singleRate struct {
	committed, excess bucket
	updated           sim.Time
}

func (m *singleRate) refill(now sim.Time) {
	m.excess.add(m.committed.add(m.committed.earned(now - m.updated)))
	m.updated = now
}

func (m *singleRate) Colour(size sim.Size, has links.Colour, now sim.Time) links.Colour {
	m.refill(now)
	switch {
	case has == links.Green && m.committed.take(size):
		return links.Green
	case has != links.Red && m.excess.take(size):
		return links.Yellow
	}
	return links.Red
}

func (m *singleRate) When(size sim.Size, wanted links.Colour, now sim.Time) sim.Time {
	m.refill(now)
	wait := m.committed.wait(size)
	if wanted != links.Green {
		excess := m.excess.wait(size)
		if excess > 0 {
			excess += m.committed.wait(m.committed.Burst)
		}
		wait = min(wait, excess)
	}
	return min(sim.Never, now+wait)
}

// TwoRate is the trTCM of RFC 2698: red beyond Peak, else yellow beyond Committed.
type TwoRate struct {
	Committed, Peak TokenBucket
}

// NewMeter returns a links.Forecaster.
func (t TwoRate) NewMeter(*rand.Rand) links.Meter {
	return &twoRate{committed: t.Committed.full(), peak: t.Peak.full()}
}

type twoRate struct {
	committed, peak bucket
	updated         sim.Time
}

func (m *twoRate) refill(now sim.Time) {
	m.committed.add(m.committed.earned(now - m.updated))
	m.peak.add(m.peak.earned(now - m.updated))
	m.updated = now
}

func (m *twoRate) Colour(size sim.Size, has links.Colour, now sim.Time) links.Colour {
	m.refill(now)
	switch {
	case has == links.Red || !m.peak.take(size):
		return links.Red
	case has == links.Yellow || !m.committed.take(size):
		return links.Yellow
	}
	return links.Green
}

func (m *twoRate) When(size sim.Size, wanted links.Colour, now sim.Time) sim.Time {
	m.refill(now)
	wait := m.peak.wait(size)
	if wanted == links.Green {
		wait = max(wait, m.committed.wait(size))
	}
	return min(sim.Never, now+wait)
}

type bucket struct {
	TokenBucket
	bytes float64
}

func (t TokenBucket) full() bucket { return bucket{t, float64(t.Burst)} }

func (b *bucket) earned(span sim.Time) float64 { return float64(b.Rate) / 8 * span.Seconds() }

func (b *bucket) add(bytes float64) (overflow float64) {
	overflow = max(0, b.bytes+bytes-float64(b.Burst))
	b.bytes = min(b.bytes+bytes, float64(b.Burst))
	return overflow
}

// has lends a nanosecond's tokens. Sending times are rounded to that, and a
// flow at exactly the bucket's rate must conform.
func (b *bucket) has(size sim.Size) bool {
	return size <= b.Burst && b.bytes+b.earned(sim.Nanosecond) >= float64(size)
}

func (b *bucket) take(size sim.Size) bool {
	has := b.has(size)
	if has {
		b.bytes -= float64(size)
	}
	return has
}

func (b *bucket) wait(size sim.Size) sim.Time {
	switch {
	case size > b.Burst:
		return sim.Never
	case b.has(size):
		return 0
	}
	return max(1, sim.Time(math.Round((float64(size)-b.bytes)/b.earned(sim.Nanosecond))))
}
