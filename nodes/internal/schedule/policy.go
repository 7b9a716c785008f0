package schedule

import "slices"

// leastBenefit is the least by which a transmission must lower a unit's chance
// of missing its deadline, however much rate is spare.
const leastBenefit = 1e-4

// A policy sends a unit in certain slots, until it is acknowledged.
type policy struct {
	// cost is the expected number of transmissions.
	cost float64
	// miss is the chance that they all miss the deadline.
	miss float64
	// sends has a bit for each slot used.
	sends uint16
}

var neverSend = policy{miss: 1}

func (p policy) sendsNow() bool { return p.sends&1 != 0 }

// A hull holds the policies that minimise miss + price × cost at some price of
// at least leastBenefit, in order of cost. The first is neverSend.
type hull []policy

// best solves the single-unit problem. A tie goes to the cheaper policy.
func (h hull) best(price float64) policy {
	i := 0
	for i+1 < len(h) && h[i].miss-h[i+1].miss > price*(h[i+1].cost-h[i].cost) {
		i++
	}
	return h[i]
}

// improvedBy reports whether a policy of this cost and miss would lie below
// the hull, and the place at which it would go.
func (h hull) improvedBy(cost, miss float64) (int, bool) {
	i := len(h)
	for i > 1 && h[i-1].cost > cost {
		i--
	}
	left := h[i-1]
	if i == len(h) {
		return i, left.miss-miss > leastBenefit*(cost-left.cost)
	}
	return i, below(left, policy{cost: cost, miss: miss}, h[i])
}

// below reports whether middle lies under the line from left to right.
func below(left, middle, right policy) bool {
	return (left.miss-middle.miss)*(right.cost-left.cost) > (left.miss-right.miss)*(middle.cost-left.cost)
}

// with adds p if it improves the hull, and removes what p makes needless.
func (h hull) with(p policy) hull {
	at, improves := h.improvedBy(p.cost, p.miss)
	if !improves {
		return h
	}
	from, to := at, at
	for from > 1 && !below(h[from-2], h[from-1], p) {
		from--
	}
	for to+1 < len(h) && !below(p, h[to], h[to+1]) {
		to++
	}
	if to == len(h)-1 && p.miss-h[to].miss <= leastBenefit*(h[to].cost-p.cost) {
		to++
	}
	return slices.Replace(h, from, to, p)
}

// A hullSearch finds a trellis's hull by branch and bound.
type hullSearch struct {
	*trellis
	// leastMiss is the miss of sending in every slot from a given one on.
	leastMiss [maxSlots + 1]float64
	found     hull
}

func (t *trellis) hull() hull {
	s := hullSearch{trellis: t, found: append(make(hull, 0, 16), neverSend)}
	s.leastMiss[t.slots] = 1
	for i := t.slots - 1; i >= 0; i-- {
		s.leastMiss[i] = s.leastMiss[i+1] * t.missing[i]
	}
	firstSlots := t.slots
	// With no acknowledgement to wait for, a policy that starts later does no
	// better than the same one moved forward to now.
	if t.slots > 0 && t.pending[t.slots-1] == 1 {
		firstSlots = 1
	}
	for slot := range firstSlots {
		s.extend(neverSend, &t.pending, slot)
	}
	return s.found
}

// extend tries every policy that begins as p does and next sends in slot.
// pending is the chance, for each slot, that nothing so far is acknowledged.
func (s *hullSearch) extend(p policy, pending *[maxSlots]float64, slot int) {
	cost := p.cost + pending[slot]
	// None of them costs less than this, or misses less than by always sending.
	if _, hopeful := s.found.improvedBy(cost, p.miss*s.leastMiss[slot]); !hopeful {
		return
	}
	p = policy{cost: cost, miss: p.miss * s.missing[slot], sends: p.sends | 1<<slot}
	s.found = s.found.with(p)
	var after [maxSlots]float64
	for next := slot + 1; next < s.slots; next++ {
		after[next] = pending[next] * s.silent[slot][next]
	}
	// Cheap policies come first, since they tighten the bound soonest.
	for next := s.slots - 1; next > slot; next-- {
		s.extend(p, &after, next)
	}
}

// maxCachedHulls bounds a cache to about two megabytes.
const maxCachedHulls = 1024

// A hullCache shares hulls among units, and among calls while the channel
// stays the same.
type hullCache map[trellis]hull

func (c hullCache) of(t *trellis) hull {
	h, known := c[*t]
	if !known {
		if len(c) >= maxCachedHulls {
			clear(c)
		}
		h = t.hull()
		c[*t] = h
	}
	return h
}
