package nodes

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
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

// measureLinks goes by the flows' routes and the settings rather than by what
// happened to be sent, so that every run of a case reports the same metrics.
func (n *network) measureLinks() []results.Measures {
	var measured []results.Measures
	for i := range n.Topology.links {
		for _, reversed := range []bool{false, true} {
			if link := n.built[Hop{Link: &n.Topology.links[i], Reversed: reversed}]; link != nil {
				measured = append(measured, results.Measures{Name: link.Name(), Metrics: link.metrics()})
			}
		}
	}
	return measured
}

// classesMet returns the declared classes and then any others that conditioners mark packets with.
func (s Simulation) classesMet() []links.Class {
	classes := slices.Clone(s.Classes)
	for i := range s.Topology.links {
		link := &s.Topology.links[i]
		for _, rule := range slices.Concat(link.Forward.Conditioner, link.Reverse.Conditioner) {
			for _, action := range rule.Actions {
				known := slices.ContainsFunc(classes, func(c links.Class) bool { return c.DSCP == action.Class })
				if action.Verb == links.Remark && !known {
					classes = append(classes, links.Class{Name: action.Class.String(), DSCP: action.Class})
				}
			}
		}
	}
	return classes
}

// A measuredLink is one direction of a link at work.
type measuredLink struct {
	*links.Link
	hop Hop
	// classes are those reported one by one.
	classes    []links.Class
	waits      results.Delays
	classWaits *[links.CodePoints]results.Delays
}

func newMeasuredLink(link *links.Link, hop Hop, classes []links.Class) *measuredLink {
	m := &measuredLink{Link: link, hop: hop}
	if hop.Link.Brief {
		return m
	}
	link.Waited = m.waited
	if len(classes) > 1 {
		m.classes, m.classWaits = classes, new([links.CodePoints]results.Delays)
		link.MeasureClasses()
	}
	return m
}

func (m *measuredLink) waited(class links.DSCP, wait sim.Time) {
	m.waits.Add(wait)
	if m.classWaits != nil {
		m.classWaits[class].Add(wait)
	}
}

func (m *measuredLink) metrics() []results.Metric {
	stats := m.Stats()
	metrics := m.metricsOf(stats, &m.waits)
	if m.hop.Config().Bearer != nil {
		metrics = append(metrics, blockMetrics(m.Blocks())...)
	}
	if !m.hop.Link.Brief {
		metrics = append(metrics, results.Metric{Name: "capacity_kbps", Value: stats.Capacity.Kbps()})
	}
	for _, class := range m.classes {
		for _, metric := range m.metricsOf(m.ClassStats(class.DSCP), &m.classWaits[class.DSCP]) {
			metrics = append(metrics, results.Metric{Name: "class_" + class.Name + "_" + metric.Name, Value: metric.Value})
		}
	}
	return metrics
}

// blockMetrics are not given by class, since classes can share a block.
func blockMetrics(c links.BlockCounts) []results.Metric {
	return []results.Metric{
		{Name: "blocks", Value: float64(c.Sent)},
		{Name: "blocks_repeated", Value: float64(c.Repeated)},
		{Name: "blocks_lost", Value: float64(c.Lost)},
		{Name: "data_bytes", Value: float64(c.Data)},
		{Name: "overhead_bytes", Value: float64(c.Overhead)},
		{Name: "padding_bytes", Value: float64(c.Padding)},
	}
}

func (m *measuredLink) metricsOf(s links.Stats, waits *results.Delays) (metrics []results.Metric) {
	add := func(name string, value float64) { metrics = append(metrics, results.Metric{Name: name, Value: value}) }
	count := func(name string, value int64) { add(name, float64(value)) }
	config := m.hop.Config()

	count("offered", s.Offered)
	count("dropped_queue", s.Ended(links.DroppedQueue))
	count("dropped_policer", s.Ended(links.DroppedPolicer))
	count("lost_channel", s.Ended(links.LostChannel))
	add("utilisation", s.Utilisation)
	add("wait_mean_ms", s.MeanWaitMs)
	if config.Bearer != nil && config.Bearer.Bound > 0 {
		count("dropped_bound", s.Drops[links.PastBound])
	}
	if config.Radio != nil && config.Bearer == nil {
		count("attempts", s.Attempts)
		count("retries", s.Retries)
		count("damaged", s.Damaged)
	}
	if config.Radio != nil {
		add("energy", float64(s.Energy))
	}
	if m.hop.Link.Brief {
		return metrics
	}
	add("wait_p50_ms", waits.QuantileMs(0.5))
	add("wait_p95_ms", waits.QuantileMs(0.95))
	add("queue_mean", s.MeanWaiting)
	add("queue_max", float64(s.MostWaiting))
	if _, plain := config.Queue.(queue.DropTail); !plain {
		count("dropped_full", s.Drops[links.QueueFull])
		count("dropped_early", s.Drops[links.EarlyDrop])
		count("dropped_forced", s.Drops[links.ForcedDrop])
		count("dropped_codel", s.Drops[links.WaitedTooLong])
	}
	if config.Outage == links.Losing || slices.ContainsFunc(config.Schedule, func(p links.Phase) bool { return p.Outage == links.Losing }) {
		count("lost_outage", s.Drops[links.LinkDown])
	}
	if len(config.Conditioner) > 0 {
		for colour, packets := range s.Colours {
			count(links.Colour(colour).String(), packets)
		}
		count("remarked", s.Remarked)
		count("shaped", s.Shaped)
		count("dropped_shaper", s.Drops[links.ShaperFull])
	}
	return metrics
}
