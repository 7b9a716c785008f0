package wire_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

func TestALedgerAsWorkedOnPaper(t *testing.T) {
	const premium = 46
	engine := sim.NewEngine(1, 1)
	var ends []string
	network := &wire.Network{Engine: engine, Record: func(p results.Packet) error {
		ends = append(ends, p.Class+" "+p.Fate+" "+p.Place)
		return nil
	}}
	network.Classes[premium] = links.Class{Name: "premium", DSCP: premium, Price: 3}
	link := links.New(engine, "path", &links.Config{Rate: sim.Mbps, Queue: queue.DropTail{Packets: 2}}, 0, sim.Second)
	socket := network.NewSocket("flow", []*links.Link{link}, nil)
	var received []uint64
	socket.Receive = func(p *links.Packet) { received = append(received, p.Sequence) }

	// The first is warm-up, the second arrives just in time at 16 ms, the third
	// is late at 24 ms, and the fourth finds the queue full.
	for i := range 4 {
		p := socket.NewPacket("data", 1000, premium, i > 0)
		p.Due = 16 * ms
		socket.Send(p)
	}
	flow := &wire.Flow{Forward: socket, MeasureFrom: sim.Second, Stop: 3 * sim.Second}
	if waiting, _ := (results.Measures{Metrics: flow.Metrics()}).Value("in_flight"); waiting != 2 {
		t.Errorf("%v in flight before the run, want 2", waiting)
	}
	if err := engine.Run(t.Context()); err != nil {
		t.Fatal(err)
	}

	want := map[string]float64{
		"sent": 3, "on_time": 1, "late": 1, "dropped_queue": 1, "dropped_policer": 0, "lost_channel": 0, "in_flight": 0,
		"delay_mean_ms": 20, "delay_p50_ms": 16, "delay_p95_ms": 24, "delay_p99_ms": 24,
		"sent_kbps": 12, "throughput_kbps": 8, "cost": 72,
	}
	for name, value := range want {
		if got, ok := (results.Measures{Metrics: flow.Metrics()}).Value(name); !ok || !(math.Abs(got-value) <= 0.001*value) {
			t.Errorf("%s is %v, want %v", name, got, value)
		}
	}
	if !slices.Equal(received, []uint64{0, 1, 2}) {
		t.Errorf("received %v", received)
	}
	if !slices.Equal(ends, []string{"premium dropped_queue path", "premium on_time ", "premium on_time ", "premium late "}) {
		t.Errorf("recorded %q", ends)
	}
}

func TestAReusedPacketCarriesNothingOver(t *testing.T) {
	socket := (&wire.Network{Engine: sim.NewEngine(1, 1)}).NewSocket("flow", nil, nil)
	first := socket.NewPacket("video", 500, 46, true)
	first.Payload, first.Due, first.Label.Frame, first.Enqueued = []byte("old"), 5, 7, 3
	socket.Send(first)

	second := socket.NewPacket("data", 100, links.BestEffort, false)
	want := &links.Packet{Sequence: 1, Size: 100, Due: sim.Never, Payload: []byte{}, Label: links.Label{Kind: "data", Frame: -1, GOB: -1}}
	if second != first || !reflect.DeepEqual(second, want) {
		t.Errorf("reused %v, and holds %+v", second == first, second)
	}
}
