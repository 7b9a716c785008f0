package call_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/picture"
	"github.com/vidsim/vidsim/video/source"
)

const ms = sim.Millisecond

var (
	bestEffort = links.Class{Name: "best-effort"}
	premium    = links.Class{Name: "premium", DSCP: 46, Price: 1}
)

// A rig is one call over one link, for a test to adjust and run.
type rig struct {
	call.Config
	forward, reverse links.Config
	duration, warmup sim.Time
	run              int
}

func newRig(t testing.TB) *rig { return newRigOf(t, picture.Size{}) }

func newRigOf(t testing.TB, size picture.Size) *rig {
	t.Helper()
	clip, err := source.Open(t.Context(), source.Spec{Name: "builtin:talk", Size: size, Span: 10 * sim.Second})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { clip.Close() })
	link := links.Config{Rate: 10 * sim.Mbps, Queue: queue.DropTail{Packets: 100}, Channel: links.Channel{Delay: 15 * ms}}
	return &rig{
		Config: call.Config{
			Clip: clip, Rate: 360 * sim.Kbps, Deadline: 200 * ms, Header: 40, MTU: 1500,
			Classes: []links.Class{bestEffort}, Budget: sim.Cost(math.Inf(1)), Feedback: true, Coding: video.Coding{Packing: 1},
		},
		forward: link, reverse: link, duration: 3 * sim.Second,
	}
}

func (r *rig) simulation(t testing.TB) nodes.Simulation {
	t.Helper()
	topology, err := nodes.NewTopology([]nodes.Node{{Name: "camera"}, {Name: "viewer"}},
		[]nodes.Link{{Name: "path", From: "camera", To: "viewer", Forward: r.forward, Reverse: r.reverse}})
	if err != nil {
		t.Fatal(err)
	}
	return nodes.Simulation{
		Topology: topology, Classes: []links.Class{bestEffort, premium}, Duration: r.duration, Warmup: r.warmup, Seed: 1, Number: r.run,
		Flows: []nodes.Flow{{Name: "call", From: "camera", To: "viewer", Stop: sim.Never, Application: r.Config}},
	}
}

// An outcome is all that a run recorded.
type outcome struct {
	metric    map[string]float64
	deadlines *results.Deadlines
	frames    []results.Frame
	packets   []results.Packet // from the sender
}

func (r rig) simulate(t testing.TB) outcome {
	t.Helper()
	o := outcome{metric: map[string]float64{}}
	r.Record.Frame = func(f results.Frame) error {
		o.frames = append(o.frames, f)
		return nil
	}
	s := r.simulation(t)
	s.RecordPacket = func(p results.Packet) error {
		if p.Kind != "report" && p.Kind != "request" {
			o.packets = append(o.packets, p)
		}
		return nil
	}
	run, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range run.Flows[0].Metrics {
		o.metric[m.Name] = m.Value
	}
	o.deadlines = run.Flows[0].Deadlines
	return o
}

// sentBetween adds up the bytes sent in a class during a span.
func (o outcome) sentBetween(class links.Class, from, to sim.Time) (size sim.Size) {
	for _, p := range o.packets {
		if p.Class == class.Name && p.Sent >= from && p.Sent < to {
			size += p.Size
		}
	}
	return size
}

// spell loses packets at one rate during a span, and at another otherwise.
type spell struct {
	from, to        sim.Time
	rate, otherwise float64
	random          *rand.Rand
}

func (s spell) NewLoss(random *rand.Rand) links.Loss {
	s.random = random
	return s
}

func (s spell) MeanLoss() float64 { return 0 }

func (s spell) Loses(_ *links.Packet, now sim.Time) bool {
	if now >= s.from && now < s.to {
		return s.random.Float64() < s.rate
	}
	return s.otherwise > 0 && s.random.Float64() < s.otherwise
}

func (o outcome) packetNumber(sequence uint64) results.Packet {
	return o.packets[slices.IndexFunc(o.packets, func(p results.Packet) bool { return p.Sequence == sequence })]
}

// listed loses the packets with the given sequence numbers.
type listed []uint64

func (l listed) NewLoss(*rand.Rand) links.Loss          { return l }
func (l listed) MeanLoss() float64                      { return 0 }
func (l listed) Loses(p *links.Packet, _ sim.Time) bool { return slices.Contains(l, p.Sequence) }

// firstOfEach loses the first few of each frame's packets, while claiming some mean loss.
type firstOfEach struct {
	lost, packets uint64
	claimed       float64
}

func (f firstOfEach) NewLoss(*rand.Rand) links.Loss          { return f }
func (f firstOfEach) MeanLoss() float64                      { return f.claimed }
func (f firstOfEach) Loses(p *links.Packet, _ sim.Time) bool { return p.Sequence%f.packets < f.lost }
