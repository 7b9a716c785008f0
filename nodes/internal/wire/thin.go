package wire

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/join"
	"github.com/vidsim/vidsim/sim"
)

// Thinning is how a proxy drops layers on one way out.
type Thinning struct {
	// Limit is the most layers that it passes. If it is zero, they must fit the rate of Link,
	// which carries so many Copies of the flow.
	Limit  int
	Link   *links.Config
	Copies int
}

const (
	// rateWindow is the time over which a sender measures its layers. It spans several key frames.
	rateWindow = 4 * sim.Second
	// A proxy adds a layer only if that fills no more than this share of the link, so that it does not dither.
	roomToAdd = 0.9
)

// A thinner is Thinning at work.
type thinner struct {
	passes int
	// frame is the newest that it has seen. It changes its mind only between frames.
	frame   int
	dropped [join.MostLayers]uint64
}

func newThinner(t *Thinning, layers int) thinner {
	if t != nil && t.Limit > 0 {
		layers = min(layers, t.Limit)
	}
	return thinner{passes: layers}
}

// thins reports whether a proxy keeps a packet off the branch.
func (b *Branch) thins(p parcel) bool {
	if b.Thinning == nil {
		return false
	}
	t := &b.thinner
	if b.Thinning.Limit == 0 && p.Label.Frame > t.frame {
		t.frame = p.Label.Frame
		b.fit(p.rates)
	}
	if int(p.layer) < t.passes {
		return false
	}
	t.dropped[p.layer]++
	return true
}

func (b *Branch) fit(rates join.Rates) {
	link, _ := b.Thinning.Link.At(b.tree.network.Engine.Now())
	room, passes := link.Rate/sim.Rate(b.Thinning.Copies), b.thinner.passes
	for passes > 1 && rates[passes-1] > room {
		passes--
	}
	for passes < b.tree.layers && rates[passes] <= roomToAdd*room {
		passes++
	}
	if passes != b.thinner.passes {
		b.thinner.passes = passes
		for _, m := range b.below {
			m.noteUsable()
		}
	}
}

// A layerMeter measures what a sender puts in each layer.
type layerMeter struct {
	recent sim.FIFO[metered]
	sizes  [join.MostLayers]sim.Size
}

type metered struct {
	at    sim.Time
	size  sim.Size
	layer uint8
}

// add takes in a packet of a flow that started at the given time, and returns the rates with it.
func (m *layerMeter) add(p parcel, now, start sim.Time) (rates join.Rates) {
	m.recent.Push(metered{now, p.Size, p.layer})
	for m.sizes[p.layer] += p.Size; m.recent.At(0).at <= now-rateWindow; {
		old := m.recent.Pop()
		m.sizes[old.layer] -= old.size
	}
	// The first key frame would pass for a huge rate over any less than a second.
	span, size := min(max(now-start, sim.Second), rateWindow), sim.Size(0)
	for layer := range rates {
		size += m.sizes[layer]
		rates[layer] = size.Over(span)
	}
	return rates
}
