package spec

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

func lossKinds() kinds[links.LossModel] {
	return kinds[links.LossModel]{
		{"bernoulli", func(t *table) links.LossModel {
			return loss.Bernoulli{Rate: required(t, "rate", probability)}
		}},
		{"gilbert-elliott", readGilbertElliott},
		{"pattern", readPattern},
	}
}

func readGilbertElliott(t *table) links.LossModel {
	var g loss.GilbertElliott
	failed := t.fails(func() { g.Rate, g.Burst = required(t, "rate", probability), required(t, "burst", number(1, 1e9)) })
	switch least := g.Rate / (1 - g.Rate); {
	case failed:
	case g.Rate == 1:
		t.child("rate").errorf(`a burst that loses every packet never ends; use a lower rate, or model = "bernoulli"`)
	case g.Burst < least*(1-1e-12): // 80% in bursts of 4 is possible, however it rounds
		t.child("burst").errorf("bursts of %g packets cannot lose %g%% of them; the least is %.4g", g.Burst, 100*g.Rate, least)
	}
	return g
}

func jitterKinds() kinds[links.JitterModel] {
	span := between(quantity.Time, sim.Nanosecond, 3600*sim.Second)
	return kinds[links.JitterModel]{
		{"gamma", func(t *table) links.JitterModel {
			return links.Gamma{Shape: required(t, "shape", number(0.001, 1000)), Scale: required(t, "scale", span)}
		}},
		{"uniform", func(t *table) links.JitterModel { return links.Uniform{Max: required(t, "max", span)} }},
	}
}

func lossModel(f field) links.LossModel {
	return lossKinds().with(f.extensions.Losses).decode(f, "model", `{ model = "bernoulli", rate = "5%" }, or "none"`)
}

// jitter decodes into a channel that has only that.
func jitter(f field) links.Channel {
	return tableSuchAs(f, `{ model = "gamma", shape = 2, scale = "10ms" }, or "none"`, func(t *table) links.Channel {
		return links.Channel{Jitter: jitterKinds().read(t, "model"), InOrder: !optional(t, "reorder", boolean, true)}
	})
}

// readImpairment returns a function that gives a channel the table's loss,
// jitter and replay, and keeps those that the table does not set.
func readImpairment(t *table) func(links.Channel) links.Channel {
	loss := optional(t, "loss", pointer(orNone(lossModel, nil)), nil)
	jittery := optional(t, "jitter", pointer(orNone(jitter, links.Channel{})), nil)
	recorded := optional(t, "replay", pointer(orNone(replay, links.Channel{})), nil)
	return func(channel links.Channel) links.Channel {
		if loss != nil {
			channel.Loss = *loss
		}
		if jittery != nil {
			channel.Jitter = jittery.Jitter
		}
		if recorded != nil {
			channel.Replay = recorded.Replay
		}
		// Order is kept or not by whichever of the two delays the channel.
		switch {
		case jittery != nil && channel.Replay == nil:
			channel.InOrder = jittery.InOrder
		case recorded != nil && channel.Jitter == nil:
			channel.InOrder = recorded.InOrder
		}
		checkReplayIsAlone(t, channel)
		return channel
	}
}

func services(link links.Channel) decoder[map[links.DSCP]links.Channel] {
	return func(f field) map[links.DSCP]links.Channel {
		return byClass(f, "a service", tableOf(func(t *table) links.Channel {
			channel := link
			channel.Delay = optional(t, "delay", anyTime, link.Delay)
			return readImpairment(t)(channel)
		}))
	}
}
