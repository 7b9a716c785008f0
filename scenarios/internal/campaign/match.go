package campaign

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/video"
)

// tie gives a video flow the frames that it must match, and has it record its
// own in spending unless that is nil.
func tie(flow *nodes.Flow, match *spec.Match, matched *outcome, spending map[string][]video.Spending) error {
	config, isVideo := flow.Application.(call.Config)
	if !isVideo || config.Stream != nil {
		return nil
	}
	name := flow.Name
	if match != nil {
		frames, ok := matched.spending[name]
		if !ok {
			return fmt.Errorf("the run that it matches has no video flow %q", name)
		}
		config.Match = &call.Match{On: match.On, Frames: frames}
	}
	if spending != nil {
		spending[name] = nil
		config.Record.Spending = func(frame video.Spending) { spending[name] = append(spending[name], frame) }
	}
	flow.Application = config
	return nil
}

// addSavings gives each video flow the share of the matched run's cost that it did not spend.
func addSavings(run *results.Run, matched *outcome) {
	for _, other := range matched.run.Flows {
		if _, isVideo := matched.spending[other.Name]; !isVideo {
			continue
		}
		if i := slices.IndexFunc(run.Flows, func(m results.Measures) bool { return m.Name == other.Name }); i >= 0 {
			flow := &run.Flows[i]
			cost, _ := flow.Value("cost")
			otherCost, _ := other.Value("cost")
			flow.Metrics = append(flow.Metrics, results.Metric{Name: "cost_saving", Value: 1 - cost/otherCost})
		}
	}
}
