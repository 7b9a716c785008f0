package nodes_test

import (
	"context"
	"fmt"
	"slices"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const (
	ms                 = sim.Millisecond
	premium links.DSCP = 46
)

var classes = []links.Class{{Name: "best-effort"}, {Name: "premium", DSCP: premium, Price: 2}}

// fataler is what testing.T and rapid.T share.
type fataler interface {
	Helper()
	Fatal(args ...any)
}

func topology(t fataler, all []nodes.Node, joins []nodes.Link) *nodes.Topology {
	t.Helper()
	built, err := nodes.NewTopology(all, joins)
	if err != nil {
		t.Fatal(err)
	}
	return built
}

func run(t fataler, s nodes.Simulation) results.Run {
	t.Helper()
	measured, err := s.Run(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return measured
}

func value(m results.Measures, name string) float64 {
	found, ok := m.Value(name)
	if !ok {
		panic(m.Name + " has no metric " + name)
	}
	return found
}

// overOneLink runs each application as a flow from host a to host b.
func overOneLink(t fataler, link links.Config, duration sim.Time, applications ...nodes.Application) nodes.Simulation {
	s := nodes.Simulation{
		Topology: topology(t, []nodes.Node{{Name: "a"}, {Name: "b"}}, []nodes.Link{{Name: "path", From: "a", To: "b", Forward: link, Reverse: link}}),
		Classes:  classes, Duration: duration, Seed: 1, Number: 1,
	}
	for i, application := range applications {
		s.Flows = append(s.Flows, nodes.Flow{Name: fmt.Sprint("flow", i), From: "a", To: "b", Stop: sim.Never, Application: application})
	}
	return s
}

func twoBands(limit int) queue.Priority {
	return queue.Priority{Bands: []queue.Band{
		{Classes: []links.DSCP{premium}, Queue: queue.DropTail{Packets: limit}},
		{Classes: []links.DSCP{links.BestEffort}, Queue: queue.DropTail{Packets: limit}},
	}}
}

func drawTime(t *rapid.T, least, most int, label string) sim.Time {
	return sim.Time(rapid.IntRange(least, most).Draw(t, label)) * ms
}

func drawChannel(t *rapid.T) links.Channel {
	channel := links.Channel{Delay: drawTime(t, 0, 8, "delay")}
	if rapid.Bool().Draw(t, "lossy") {
		channel.Loss = loss.Bernoulli{Rate: rapid.SampledFrom([]float64{0.01, 0.3, 1}).Draw(t, "loss")}
	}
	if rapid.Bool().Draw(t, "jittery") {
		channel.Jitter = links.Gamma{Shape: 2, Scale: 3 * ms}
	}
	return channel
}

func drawDirection(t *rapid.T) links.Config {
	limit := rapid.IntRange(1, 10).Draw(t, "limit")
	config := links.Config{
		Rate:    sim.Rate(rapid.IntRange(300, 3000).Draw(t, "kbps")) * sim.Kbps,
		Queue:   rapid.SampledFrom([]links.QueueModel{queue.DropTail{Packets: limit}, twoBands(limit)}).Draw(t, "queue"),
		Channel: drawChannel(t),
	}
	if rapid.Bool().Draw(t, "contract") {
		config.Services = map[links.DSCP]links.Channel{premium: drawChannel(t)}
	}
	return config
}

// drawNetwork may give parallel links, hosts with several links, and parts that no route joins.
func drawNetwork(t *rapid.T, prefix string) (all []nodes.Node, joins []nodes.Link) {
	count := rapid.IntRange(2, 9).Draw(t, "nodes")
	for i := range count {
		all = append(all, nodes.Node{Name: fmt.Sprint(prefix, i), Router: rapid.IntRange(0, 2).Draw(t, "role") != 1})
	}
	for i := range rapid.IntRange(count-1, 2*count).Draw(t, "links") {
		from := i % count
		to := (from + rapid.IntRange(1, count-1).Draw(t, "step")) % count
		joins = append(joins, nodes.Link{
			Name: fmt.Sprint(prefix, "link", i), From: all[from].Name, To: all[to].Name,
			Weight: rapid.IntRange(0, 3).Draw(t, "weight"), Forward: drawDirection(t), Reverse: drawDirection(t),
		})
	}
	return all, joins
}

func drawApplication(t *rapid.T) nodes.Application {
	packets := traffic.Packets{
		Rate: sim.Rate(rapid.IntRange(200, 2000).Draw(t, "kbps")) * sim.Kbps, Size: sim.Size(rapid.IntRange(300, 1500).Draw(t, "size")),
		Class: rapid.SampledFrom(classes).Draw(t, "class").DSCP, Deadline: drawTime(t, 0, 40, "deadline"),
	}
	return rapid.SampledFrom([]nodes.Application{
		traffic.Poisson{Packets: packets}, traffic.OnOff{Packets: packets, On: 50 * ms, Off: 30 * ms}, traffic.CBR{Packets: packets},
	}).Draw(t, "kind")
}

// drawFlows gives at least one flow, each between nodes that a route joins.
func drawFlows(t *rapid.T, prefix string, all []nodes.Node, joins []nodes.Link) (flows []nodes.Flow) {
	routes := topology(t, all, joins)
	var pairs [][2]string
	for _, from := range all {
		for _, to := range slices.Backward(all) {
			if _, err := routes.Route(from.Name, to.Name); err == nil {
				pairs = append(pairs, [2]string{from.Name, to.Name})
			}
		}
	}
	for i := range rapid.IntRange(1, 6).Draw(t, "flows") {
		ends := rapid.SampledFrom(pairs).Draw(t, "ends")
		flows = append(flows, nodes.Flow{
			Name: fmt.Sprint(prefix, "flow", i), From: ends[0], To: ends[1],
			Start: drawTime(t, 0, 200, "start"), Stop: drawTime(t, 300, 700, "stop"), Application: drawApplication(t),
		})
	}
	return flows
}
