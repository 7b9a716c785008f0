package schedule

import (
	"math"
	"slices"
)

// leastGainShare is the least gain of any unit, as a share of the window's
// greatest. It lets spare rate carry units that seem to gain nothing.
const leastGainShare = 1e-9

// A candidate is a unit reduced to what planning needs.
type candidate struct {
	size, gain float64
	// miss is the chance of missing the deadline if nothing more is sent.
	miss     float64
	policies hull
	// opportunities is how many are left.
	opportunities int
}

// A window is a Problem prepared for planning at any multiplier.
type window struct {
	graph
	units []candidate
	// dearest is a multiplier at which nothing is worth sending.
	dearest float64

	channels []sampledChannel
	hulls    hullCache
	idle     [1]policy
}

func (w *window) load(p *Problem) {
	if w.hulls == nil {
		w.hulls, w.idle[0] = hullCache{}, neverSend
	}
	w.channels = w.channels[:0]
	for _, c := range p.Channels {
		w.channels = append(w.channels, sampledChannel{Channel: c, now: p.Now, interval: p.Interval})
	}
	w.build(p.Units)
	w.units, w.dearest = w.units[:0], 0
	least := leastGain(p.Units)
	for i := range p.Units {
		u := &p.Units[i]
		c := candidate{size: float64(max(u.Size, 1)), gain: chance(u.Reach) * max(gainOf(u), least), miss: chance(u.Miss)}
		if i > 0 && alike(u, &p.Units[i-1]) {
			c.policies, c.opportunities = w.units[i-1].policies, w.units[i-1].opportunities
		} else {
			c.policies, c.opportunities = w.policiesFor(u)
		}
		w.units = append(w.units, c)
		w.dearest += c.gain
	}
}

// gainOf is kept finite, and small enough for sums to stay so.
func gainOf(u *Unit) float64 {
	if gain := u.Gain + u.Beyond; gain > 0 {
		return min(gain, math.MaxFloat32)
	}
	return 0
}

func leastGain(units []Unit) float64 {
	greatest := 0.0
	for i := range units {
		greatest = max(greatest, gainOf(&units[i]))
	}
	if greatest == 0 {
		return 1
	}
	return leastGainShare * greatest
}

// settled reports whether no transmission could do u enough good.
func settled(u *Unit) bool { return chance(u.Miss) <= leastBenefit }

// alike reports whether two units choose among the same policies.
func alike(a, b *Unit) bool {
	return a.Due == b.Due && a.Channel == b.Channel && settled(a) == settled(b) && slices.Equal(a.Sent, b.Sent)
}

// policiesFor returns the hull of u and the opportunities it has left.
func (w *window) policiesFor(u *Unit) (hull, int) {
	if settled(u) || u.Channel < 0 || u.Channel >= len(w.channels) {
		return w.idle[:], 0
	}
	channel := &w.channels[u.Channel]
	opportunities := channel.opportunities(u.Due)
	t := channel.trellis(u, opportunities)
	return w.hulls.of(&t), opportunities
}

func (w *window) barLargerThan(size float64) {
	for i := range w.units {
		if w.units[i].size > size {
			w.units[i].policies = w.idle[:]
		}
	}
}

// best returns the policy that minimises sensitivity × the chance of missing
// + multiplier × expected bytes.
func (c *candidate) best(sensitivity, multiplier float64) policy {
	stake := sensitivity * c.miss
	if stake <= 0 {
		return neverSend
	}
	return c.policies.best(max(multiplier*c.size/stake, leastBenefit/c.miss))
}
