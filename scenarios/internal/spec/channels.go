package spec

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

func lossKinds() kinds[links.LossModel] {
	return kinds[links.LossModel]{
		{"bernoulli", func(t *table) links.LossModel {
			return loss.Bernoulli{Rate: required(t, "rate", probability)}
		}},
	}
}

func jitterKinds() kinds[links.JitterModel] {
	return kinds[links.JitterModel]{
		{"gamma", func(t *table) links.JitterModel {
			return links.Gamma{
				Shape: required(t, "shape", number(0.001, 1000)),
				Scale: required(t, "scale", between(quantity.Time, sim.Nanosecond, 3600*sim.Second)),
			}
		}},
	}
}

func lossModel(f field) links.LossModel {
	return lossKinds().decode(f, "model", `{ model = "bernoulli", rate = "5%" }, or "none"`)
}

func jitterModel(f field) links.JitterModel {
	return jitterKinds().decode(f, "model", `{ model = "gamma", shape = 2, scale = "10ms" }, or "none"`)
}

// decode reads a field that must be a table, and shows an example if it is not.
func (k kinds[T]) decode(f field, key, example string) (model T) {
	if f.value.Kind != document.Table {
		f.errorf("is %s; write a table such as %s", f.value.Describe(), example)
		return model
	}
	return within(f, func(t *table) T { return k.read(t, key) })
}
