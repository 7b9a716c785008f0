// Package fec gives the chances that an erasure code fails.
package fec

import "slices"

// Odds describes the packets of one block, in the order they are sent. It
// reuses its memory, so it belongs to one goroutine.
type Odds struct {
	// Miss is each packet's probability of not arriving in time.
	Miss []float64
	// Correlation is that between the losses of neighbouring packets, which
	// then form a two-state Markov chain. With zero they are independent.
	Correlation float64

	arrived, missed []float64
}

// Failure returns the probability that more than tolerated packets miss, the
// given ones among them. It covers equations 4.1 and 4.2 of Zhai (2004) and
// those of section 4.3.3, and takes time in proportion to packets times tolerated.
func (o *Odds) Failure(tolerated int, including ...int) float64 {
	// Each holds the chance of so many misses, by what became of the last packet.
	// The last count stands for all above tolerated.
	failed := max(0, tolerated+1)
	o.arrived = slices.Grow(o.arrived[:0], failed+1)[:failed+1]
	o.missed = slices.Grow(o.missed[:0], failed+1)[:failed+1]
	clear(o.arrived)
	clear(o.missed)
	o.arrived[0] = 1
	for i, miss := range o.Miss {
		afterArrival, afterMiss := miss, miss
		if i > 0 && miss > 0 && miss < 1 {
			afterArrival, afterMiss = miss*(1-o.Correlation), miss+(1-miss)*o.Correlation
		}
		mayArrive := 1.0
		if slices.Contains(including, i) {
			mayArrive = 0
		}
		carried := 0.0
		for count := range min(i+1, failed) + 1 {
			a, m := o.arrived[count], o.missed[count]
			o.arrived[count] = mayArrive * (a*(1-afterArrival) + m*(1-afterMiss))
			o.missed[count], carried = carried, a*afterArrival+m*afterMiss
		}
		o.missed[failed] += carried
	}
	return o.arrived[failed] + o.missed[failed]
}
