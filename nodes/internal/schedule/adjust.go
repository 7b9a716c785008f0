package schedule

// maxSweeps bounds the adjustment, which usually settles within three.
const maxSweeps = 16

// A plan gives each unit of a window a policy, by iterative sensitivity
// adjustment: each in turn takes the policy that is best given the others, so
// the Lagrangian, distortion + multiplier × bytes, never rises.
//
// Products that leave out one factor are formed from the factors before and
// after it, never by division, so chances of zero need no special case.
type plan struct {
	window
	multiplier float64
	choices    []policy

	// For each unit: the chance that those before it in its chain arrive.
	lead []float64
	// For each chain: the chance that all its ancestors arrive.
	supported []float64
	// For each chain already swept: its planned bytes, and its expected gain if
	// its ancestors not yet swept arrive.
	bytes, yield []float64
	// For each entry of descendants: the chance that the descendant's ancestors
	// in earlier chains arrive.
	earlier []float64
}

// solve plans the window at a multiplier, in distortion per byte.
func (p *plan) solve(multiplier float64) {
	p.start(multiplier)
	for range maxSweeps {
		if !p.sweep() {
			return
		}
	}
}

// start protects every unit as well as it can be. Starting low would stick,
// for no unit is worth sending while an ancestor is not sent.
func (p *plan) start(multiplier float64) {
	p.multiplier = multiplier
	p.choices = zeroed(p.choices, len(p.units))
	for i := range p.units {
		p.choices[i] = p.units[i].best(1, 0)
	}
	p.lead = zeroed(p.lead, len(p.units))
	p.supported = zeroed(p.supported, len(p.chains))
	p.bytes = zeroed(p.bytes, len(p.chains))
	p.yield = zeroed(p.yield, len(p.chains))
	p.earlier = zeroed(p.earlier, len(p.descendants))
}

func (p *plan) arrives(unit int) float64 { return 1 - p.units[unit].miss*p.choices[unit].miss }

// sweep adjusts every unit, last first, and reports whether any changed.
func (p *plan) sweep() bool {
	p.propagate()
	changed := false
	for c := len(p.chains) - 1; c >= 0; c-- {
		changed = p.adjustChain(c) || changed
	}
	return changed
}

// propagate works out the chances that ancestors arrive.
func (p *plan) propagate() {
	for c := range p.supported {
		p.supported[c] = 1
	}
	for _, ch := range p.chains {
		whole := 1.0
		for i := ch.first; i < ch.end; i++ {
			p.lead[i] = whole
			whole *= p.arrives(i)
		}
		for k := ch.from; k < ch.to; k++ {
			d := p.descendants[k]
			p.earlier[k] = p.supported[d]
			p.supported[d] *= whole
		}
	}
}

func (p *plan) adjustChain(c int) (changed bool) {
	ch := p.chains[c]
	// The expected gain and the bytes of all that depends on the unit in hand.
	gain, bytes := 0.0, 0.0
	for k := ch.from; k < ch.to; k++ {
		gain += p.earlier[k] * p.yield[p.descendants[k]]
		bytes += p.bytes[p.descendants[k]]
	}
	for i := ch.end - 1; i >= ch.first; i-- {
		u := &p.units[i]
		gain += p.supported[c] * u.gain
		// The sensitivity is the distortion that this unit's arrival removes.
		sensitivity, before := p.lead[i]*gain, p.choices[i].sends
		p.choices[i] = u.best(sensitivity, p.multiplier)
		bytes += u.size * p.choices[i].cost
		// One unit at a time would never give up a frame that is worth more
		// than each of its packets but less than all of them.
		if u.miss == 1 && sensitivity*p.arrives(i) < p.multiplier*bytes {
			p.abandon(ch, i)
			bytes, changed = 0, true
		}
		gain *= p.arrives(i)
		changed = changed || p.choices[i].sends != before
	}
	p.summarise(c)
	return changed
}

// abandon gives up a unit of ch and all that depends on it.
func (p *plan) abandon(ch chain, unit int) {
	p.silence(unit, ch.end)
	for _, d := range p.descendants[ch.from:ch.to] {
		if p.bytes[d] > 0 {
			p.silence(p.chains[d].first, p.chains[d].end)
			p.bytes[d] = 0
		}
	}
}

func (p *plan) silence(first, end int) {
	for i := first; i < end; i++ {
		p.choices[i] = neverSend
	}
}

// summarise makes a chain's new policies count for those swept after it.
func (p *plan) summarise(c int) {
	ch := p.chains[c]
	whole := 1.0
	p.bytes[c], p.yield[c] = 0, 0
	for i := ch.first; i < ch.end; i++ {
		whole *= p.arrives(i)
		p.yield[c] += whole * p.units[i].gain
		p.bytes[c] += p.units[i].size * p.choices[i].cost
	}
	for _, d := range p.descendants[ch.from:ch.to] {
		p.yield[d] *= whole
	}
}
