package nodes_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// Each link has its own random streams, so a receiver on a tree that crosses
// each link once meets just what it would meet alone, and so does each link.
func TestMulticastIsUnicastToEachReceiver(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all, joins := drawNetwork(t, "")
		alone := nodes.Simulation{Topology: topology(t, all, joins), Classes: classes, Duration: 500 * ms, Warmup: 50 * ms, Seed: 1, Number: 1}
		flow := nodes.Flow{Name: "load", From: all[0].Name, Stop: sim.Never, Application: drawApplication(t)}
		together, group := alone, &nodes.Group{Name: flow.Name}
		var unicasts []results.Run
		for _, node := range all[1:] {
			if _, err := alone.Topology.Route(flow.From, node.Name); err != nil {
				continue
			}
			flow.To, group.Lead = node.Name, node.Name
			alone.Flows = []nodes.Flow{flow}
			member := flow
			member.Name, member.Group = "load@"+node.Name, group
			unicasts, together.Flows = append(unicasts, run(t, alone)), append(together.Flows, member)
		}
		multicast, cost := run(t, together), 0.0
		for i, unicast := range unicasts {
			expectAlike(t, multicast.Flows[i], unicast.Flows[0])
			for _, link := range unicast.Links {
				expectAlike(t, multicast.Links[slices.IndexFunc(multicast.Links, func(m results.Measures) bool { return m.Name == link.Name })], link)
			}
			cost += value(multicast.Flows[i], "cost")
		}
		if want := value(unicasts[0].Flows[0], "cost"); !(math.Abs(cost-want) <= 1e-6) {
			t.Fatalf("the receivers' costs add up to %v, but the sender paid %v", cost, want)
		}
	})
}

func expectAlike(t *rapid.T, got, want results.Measures) {
	for _, metric := range want.Metrics {
		if is := value(got, metric.Name); metric.Name != "cost" && is != metric.Value && (!math.IsNaN(is) || !math.IsNaN(metric.Value)) {
			t.Fatalf("%s has %s = %v, but %v by unicast", got.Name, metric.Name, is, metric.Value)
		}
	}
}
