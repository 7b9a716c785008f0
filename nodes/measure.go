package nodes

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/results"
)

func (n *network) measureFlows() []results.Measures {
	flows := make([]results.Measures, len(n.running))
	for i, flow := range n.running {
		flows[i] = results.Measures{Name: flow.Name, Metrics: flow.Metrics(), Deadlines: flow.Deadlines}
		if flow.ownMetrics != nil {
			flows[i].Metrics = append(flows[i].Metrics, flow.ownMetrics()...)
		}
	}
	return flows
}

// measureLinks goes by the flows' routes rather than by what happened to be
// sent, so that every run of a case reports the same links.
func (n *network) measureLinks() []results.Measures {
	var measured []results.Measures
	for i := range n.Topology.links {
		for _, reversed := range []bool{false, true} {
			if link := n.built[Hop{Link: &n.Topology.links[i], Reversed: reversed}]; link != nil {
				measured = append(measured, results.Measures{Name: link.Name(), Metrics: linkMetrics(link.Stats())})
			}
		}
	}
	return measured
}

func linkMetrics(s links.Stats) []results.Metric {
	return []results.Metric{
		{Name: "offered", Value: float64(s.Offered)},
		{Name: "dropped_queue", Value: float64(s.Ended(links.DroppedQueue))},
		{Name: "lost_channel", Value: float64(s.Ended(links.LostChannel))},
		{Name: "utilisation", Value: s.Utilisation},
		{Name: "wait_mean_ms", Value: s.MeanWaitMs},
	}
}
