package tcp_test

import (
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const (
	ms      = sim.Millisecond
	segment = 1460
)

var usual = tcp.Config{
	Segment: segment, Header: 40, InitialWindow: 10, InitialThreshold: 1e6, ReceiveWindow: 1e6, MinTimeout: 200 * ms,
}

func once(c tcp.Config, size sim.Size) tcp.Transfers {
	return tcp.Transfers{Config: c, Sizes: tcp.Uniform{Min: size, Max: size}}
}

// A rig runs flows over one link.
type rig struct {
	forward, reverse links.Config
	duration, warmup sim.Time
	seed             uint64
	record           func(results.Packet) error
	captures         map[string]io.Writer
}

// newRig has a round trip of 100 ms.
func newRig(rate sim.Rate, limit int) rig {
	way := links.Config{Rate: rate, Queue: queue.DropTail{Packets: limit}, Channel: links.Channel{Delay: 50 * ms}}
	return rig{forward: way, reverse: way, duration: 60 * sim.Second}
}

// instant takes no time to speak of in transmission, so that times are whole round trips.
func instant() rig { return newRig(1000*sim.Gbps, 10_000) }

func (r rig) run(t *testing.T, flows ...tcp.Transfers) (metrics []map[string]float64) {
	t.Helper()
	topology, err := nodes.NewTopology([]nodes.Node{{Name: "a"}, {Name: "b"}},
		[]nodes.Link{{Name: "path", From: "a", To: "b", Forward: r.forward, Reverse: r.reverse}})
	if err != nil {
		t.Fatal(err)
	}
	s := nodes.Simulation{Topology: topology, Duration: r.duration, Warmup: r.warmup, Seed: r.seed, RecordPacket: r.record, Captures: r.captures}
	for i, flow := range flows {
		start := sim.Time(i) * sim.Second
		s.Flows = append(s.Flows, nodes.Flow{Name: start.String(), From: "a", To: "b", Start: start, Stop: r.duration, Application: flow})
	}
	run, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, flow := range run.Flows {
		byName := map[string]float64{}
		for _, m := range flow.Metrics {
			byName[m.Name] = m.Value
		}
		if byName["in_flight"] != 0 {
			t.Errorf("the fates do not add up: %v", byName)
		}
		metrics = append(metrics, byName)
	}
	return metrics
}

// losing loses the packets with these numbers. The SYN is number 0.
type losing []uint64

func (l losing) NewLoss(*rand.Rand) links.Loss          { return l }
func (l losing) MeanLoss() float64                      { return 0 }
func (l losing) Loses(p *links.Packet, _ sim.Time) bool { return slices.Contains(l, p.Sequence) }

// outage loses everything between two times.
type outage struct{ from, to sim.Time }

func (o outage) NewLoss(*rand.Rand) links.Loss            { return o }
func (o outage) MeanLoss() float64                        { return 0 }
func (o outage) Loses(_ *links.Packet, now sim.Time) bool { return now >= o.from && now < o.to }
