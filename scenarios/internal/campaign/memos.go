package campaign

import (
	"slices"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/sim"
)

// memoMemory is what all of a campaign's memos may take together.
const memoMemory sim.Size = 64 << 20

// withMemos returns the cases, with the video flows that code alike in every
// run set to share that work.
func withMemos(scenario *spec.Scenario) []spec.Case {
	if scenario.Runs == 1 {
		return scenario.Cases
	}
	cases := slices.Clone(scenario.Cases)
	var memos []*call.Memo
	for i := range cases {
		flows := slices.Clone(cases[i].Simulation.Flows)
		for j := range flows {
			if config, isVideo := flows[j].Application.(call.Config); isVideo && flows[j].Leads() && !config.Feedback && config.Stream == nil {
				config.Memo = new(call.Memo)
				flows[j].Application, memos = config, append(memos, config.Memo)
			}
		}
		cases[i].Simulation.Flows = flows
	}
	for _, memo := range memos {
		memo.Limit = memoMemory / sim.Size(len(memos))
	}
	return cases
}
