package spec

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
)

// checkMatch makes sure that each frame of a case has its twin in the case that it
// matches, and that both are measured or neither is.
func checkMatch(f field, own, other Case) {
	mine, theirs := liveFlows(own.Simulation), liveFlows(other.Simulation)
	if len(mine) == 0 {
		f.errorf("there is no video flow to match")
		return
	}
	for _, flows := range [][]nodes.Flow{mine, theirs} {
		slices.SortFunc(flows, func(a, b nodes.Flow) int { return strings.Compare(a.Name, b.Name) })
	}
	differ := func(what string, here, there string) bool {
		if here != there {
			f.errorf("%s must be the same as in variant %q, but %.100s here is %.100s there", what, other.Variant, here, there)
		}
		return here != there
	}
	if differ("the video flows", flowNames(mine), flowNames(theirs)) ||
		differ("the duration", own.Simulation.Duration.String(), other.Simulation.Duration.String()) ||
		differ("the warm-up", own.Simulation.Warmup.String(), other.Simulation.Warmup.String()) {
		return
	}
	for i, flow := range mine {
		of := fmt.Sprintf(" of flow %q", flow.Name)
		differ("the frame rate"+of, frameRate(flow), frameRate(theirs[i]))
		differ("the start"+of, flow.Start.String(), theirs[i].Start.String())
		differ("the stop"+of, flow.Stop.String(), theirs[i].Stop.String())
		if own.Match.On == call.MatchEnergy && theirs[i].Leads() && !knowsRadios(other.Simulation, theirs[i]) {
			f.errorf("variant %q has no energy to match, since its flow %q has no radio, or one that it knows nothing of", other.Variant, flow.Name)
		}
	}
}

func knowsRadios(s nodes.Simulation, flow nodes.Flow) bool {
	route, _, _ := s.Topology.Routes(flow)
	return flow.Application.(call.Config).KnowsRadios(configsOf(route))
}

func flowNames(flows []nodes.Flow) string {
	names := make([]string, len(flows))
	for i, flow := range flows {
		names[i] = flow.Name
	}
	return fmt.Sprintf("%q", names)
}

// frameRate is exact and in lowest terms, so that equal text means equal rates.
func frameRate(flow nodes.Flow) string {
	rate := flow.Application.(call.Config).Clip.FrameRate()
	return big.NewRat(int64(rate.Frames), int64(rate.Seconds)).RatString() + " fps"
}

// liveFlows returns the flows that code video as they go.
func liveFlows(s nodes.Simulation) []nodes.Flow {
	return slices.DeleteFunc(slices.Clone(s.Flows), func(f nodes.Flow) bool {
		config, is := f.Application.(call.Config)
		return !is || config.Stream != nil
	})
}

func checkEnergyMatch(f *flow, c *call.Config) {
	if f.match == nil || f.match.On != call.MatchEnergy {
		return
	}
	if c.Power > 0 {
		f.child("energy_budget").errorf(`a variant matched on energy takes its budget from the variant that it matches; remove this, or set it to "none" there`)
	} else if f.route != nil && !c.KnowsRadios(f.routeConfigs()) {
		f.errorf(`the variant is matched on energy, but this flow has no radio, or one that it knows nothing of; a sender knows a radio that is its first link or that a proxy reports on, and any with knowledge = "given"`)
	}
}
