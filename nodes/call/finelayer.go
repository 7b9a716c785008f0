package call

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes/internal/path"
	"github.com/vidsim/vidsim/video"
)

// ladders groups the indices of the radio choices that differ only in power.
func ladders(options []path.Radio) (groups [][]int) {
	for i, option := range options {
		at := slices.IndexFunc(groups, func(group []int) bool {
			first := &options[group[0]]
			return first.Code == option.Code && first.Choice.Attempts == option.Choice.Attempts
		})
		if at < 0 {
			at, groups = len(groups), append(groups, nil)
		}
		groups[at] = append(groups[at], i)
	}
	return groups
}

// checkFinePower refuses a way to share power where there is none to share.
func (c *Config) checkFinePower(found *problems, route []*links.Config) {
	if c.Coding.Layers.Power == video.UnnamedPower || len(route) == 0 {
		return
	}
	switch groups := ladders(c.radios(route).Options); {
	case len(groups) == 0 || len(groups[0]) == 1:
		found.refuse("layers", `power has no use, since the sender has no powers to choose from; give a radio that it knows a list of powers, and leave adapt at "both" or "power"`)
	case c.Power == 0 && (c.Match == nil || c.Match.On != MatchEnergy):
		found.refuse("layers", "power has no use without an energy_budget, since every packet then goes at the highest")
	}
}
