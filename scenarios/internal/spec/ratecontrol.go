package spec

import "github.com/vidsim/vidsim/video"

const maxControlWindow = 1000

var (
	controlsByRho = oneOf([]option[bool]{{"optimizer", false}, {"rho", true}}...)
	allocations   = oneOf([]option[video.Allocation]{{"exponential", video.Exponential}, {"proportional", video.Proportional}}...)
	strategies    = oneOf([]option[video.Strategy]{{"investor", video.Investor}, {"banker", video.Banker}, {"greedy", video.Greedy}}...)
	skippings     = oneOf([]option[video.Skipping]{
		{"none", video.SkipNothing}, {"frames", video.SkipFrames}, {"alternate", video.SkipAlternately}, {"adaptive", video.SkipAdaptively},
	}...)

	usualControl = video.RateControl{
		Window: 10, Thresholds: video.SkipThresholds{
			Background: video.Alarm{Window: 10, Rank: 0.3, Rise: 1}, Foreground: video.Alarm{Window: 10, Rank: 0.8, Rise: 1}, DistortionRise: 0.5,
		},
	}
	anyRise = number(0, 1000)
)

// rateControl returns nil for the optimizer.
func rateControl(f field) *video.RateControl {
	if f.isTable() {
		return within(f, readRateControl)
	}
	if controlsByRho(f) {
		return new(usualControl)
	}
	return nil
}

func readRateControl(t *table) *video.RateControl {
	c := usualControl
	c.Allocation = optional(t, "allocation", allocations, c.Allocation)
	c.Window = optional(t, "window", count(maxControlWindow), c.Window)
	unclear := t.fails(func() { c.Skipping = optional(t, "skip", skippings, c.Skipping) })
	c.Strategy = optional(t, "strategy", strategies, c.Strategy)
	c.Thresholds = video.SkipThresholds{
		Background:     alarm(t, "background", c.Thresholds.Background),
		Foreground:     alarm(t, "foreground", c.Thresholds.Foreground),
		DistortionRise: optional(t, "distortion_rise", anyRise, c.Thresholds.DistortionRise),
	}
	if !unclear && !c.Skipping.OfBackgrounds() {
		refuse(t, `has no use unless skip is "adaptive" or "alternate"`, "strategy")
	}
	if !unclear && c.Skipping != video.SkipAdaptively {
		refuse(t, `has no use unless skip = "adaptive"`, "background", "foreground", "distortion_rise")
	}
	return &c
}

func alarm(t *table, key string, usual video.Alarm) video.Alarm {
	return optional(t, key, tableOf(func(t *table) video.Alarm {
		return video.Alarm{
			Window: optional(t, "window", count(maxControlWindow), usual.Window),
			Rank:   optional(t, "rank", probability, usual.Rank),
			Rise:   optional(t, "rise", anyRise, usual.Rise),
		}
	}), usual)
}
