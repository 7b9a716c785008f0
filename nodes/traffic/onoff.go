package traffic

import (
	"math"
	"math/rand/v2"

	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// OnOff sends at a constant Rate while on, and not at all while off. The periods
// have means On and Off. It starts as if it had always been running, so its
// mean rate holds from the first moment.
type OnOff struct {
	Packets
	On, Off sim.Time
	// Shape makes both periods Pareto if it is above one. With zero they are exponential.
	Shape float64
}

// whole draws the length of a period, as a multiple of its mean.
func (o OnOff) whole(random *rand.Rand) float64 {
	if o.Shape == 0 {
		return random.ExpFloat64()
	}
	return o.shortest() * math.Exp(random.ExpFloat64()/o.Shape)
}

// remainder draws what is left of the period under way at a random moment.
// Long periods are the likeliest to be met, so its tail is heavier still.
func (o OnOff) remainder(random *rand.Rand) float64 {
	if o.Shape == 0 {
		return random.ExpFloat64()
	}
	if left := random.Float64(); left < o.shortest() {
		return left
	}
	return o.shortest() * math.Exp(random.ExpFloat64()/(o.Shape-1))
}

func (o OnOff) shortest() float64 { return (o.Shape - 1) / o.Shape }

// Launch starts the source.
func (o OnOff) Launch(flow *wire.Flow) (wire.Metrics, error) {
	random := flow.Stream("periods")
	period := func(mean sim.Time) sim.Time { return mean.Scale(o.whole(random)) }

	// Packets are evenly spaced on a clock that runs only while the source is
	// on, so a part of a gap carries over a silence and no rate is gained.
	var silent, onUntil sim.Time
	var sent sim.Size
	if random.Float64()*float64(o.On+o.Off) >= float64(o.On) {
		silent, onUntil = o.Off.Scale(o.remainder(random)), period(o.On)
	} else {
		onUntil = o.On.Scale(o.remainder(random))
	}
	phase := sim.Seconds(random.Float64() * o.interval())
	span := flow.Stop - flow.Start
	return o.launch(flow, func() sim.Time {
		at := phase + o.Rate.TimeFor(sent)
		sent += o.Size
		for at >= onUntil && onUntil+silent < span {
			silent += period(o.Off)
			onUntil += period(o.On)
		}
		return at + silent
	})
}
