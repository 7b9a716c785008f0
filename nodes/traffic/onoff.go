package traffic

import (
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/sim"
)

// OnOff sends at a constant Rate while on, and not at all while off. Both
// periods are exponential, with means On and Off. It starts on with
// probability On / (On + Off), so its mean rate holds from the first moment.
type OnOff struct {
	Packets
	On, Off sim.Time
}

// Launch starts the source.
func (o OnOff) Launch(flow *wire.Flow) (wire.Metrics, error) {
	random := flow.Stream("periods")
	period := func(mean sim.Time) sim.Time { return mean.Scale(random.ExpFloat64()) }

	// Packets are evenly spaced on a clock that runs only while the source is
	// on, so a part of a gap carries over a silence and no rate is gained.
	var silent, sent = sim.Time(0), sim.Size(0)
	if random.Float64()*float64(o.On+o.Off) >= float64(o.On) {
		silent = period(o.Off)
	}
	onUntil := period(o.On)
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
