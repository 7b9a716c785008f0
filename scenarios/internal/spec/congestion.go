package spec

import (
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

var tcpEquation = oneOf([]option[congestion.Equation]{
	{"rfc5348", congestion.RFC5348}, {"zhai", congestion.Zhai}, {"mathis", congestion.Mathis},
}...)

func controllerKinds() kinds[congestion.Model] {
	return kinds[congestion.Model]{
		{"nada", func(t *table) congestion.Model {
			return congestion.NADA{
				Priority:   optional(t, "priority", number(0.01, 100), 1),
				Reference:  optional(t, "reference", between(quantity.Time, sim.Millisecond, 500*sim.Millisecond), 10*sim.Millisecond),
				FilterRamp: optional(t, "filter_ramp", boolean, false),
			}
		}},
		{"tfrc", func(t *table) congestion.Model {
			return congestion.TFRC{
				Equation:   optional(t, "equation", tcpEquation, congestion.RFC5348),
				PacketSize: optional(t, "size", packetSize, 1500),
			}
		}},
		{"aimd", func(t *table) congestion.Model {
			return congestion.AIMD{Probing: readProbing(t), Increase: optional(t, "increase", anyRate, 25*sim.Kbps)}
		}},
		{"mimd", func(t *table) congestion.Model {
			return congestion.MIMD{Probing: readProbing(t), Increase: optional(t, "increase", number(1.001, 10), 1.05)}
		}},
	}
}

func readProbing(t *table) congestion.Probing {
	return congestion.Probing{
		Interval:  optional(t, "interval", between(quantity.Time, sim.Millisecond, quantity.MaxTime), 250*sim.Millisecond),
		Threshold: optional(t, "threshold", probability, 0.05),
		Decrease:  optional(t, "decrease", number(0.01, 0.999), 0.75),
	}
}

// readCongestion sets a video flow's controller and its limits.
func readCongestion(flow *table, c *call.Config) {
	if f := flow.ask("congestion"); f.isOn() {
		c.Congestion = tableSuchAs(f, `{ model = "nada", min = "150kbps", max = "1.5Mbps" }, or "none"`, func(t *table) congestion.Model {
			c.Limits = readLimits(t, flow.child("rate"), c.Rate)
			return controllerKinds().with(t.extensions.Controllers).read(t, "model")
		})
	}
}

// readLimits takes the starting rate from the flow's rate, which is zero if it has none.
func readLimits(t *table, rate field, start sim.Rate) (l congestion.Limits) {
	failed := t.fails(func() { l.Min, l.Max = required(t, "min", anyRate), required(t, "max", anyRate) })
	switch l.Start = start; {
	case failed:
	case l.Min > l.Max:
		t.child("max").errorf("%v is below min, %v", l.Max, l.Min)
	case start == 0:
		l.Start = l.Min
	case start < l.Min || start > l.Max:
		rate.errorf("the controller would start at %v, outside its limits of %v and %v", start, l.Min, l.Max)
	}
	return l
}
