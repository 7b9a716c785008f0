package sctp_test

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/internal/carrier"
	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/nodes/sctp"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

var (
	usual = sctp.Config{
		SendBuffer: 1 << 20, ReceiveWindow: 1 << 20, MinTimeout: sim.Second, MaxTimeout: 60 * sim.Second,
		AckDelay: 200 * ms, Heartbeat: 30 * sim.Second, FailoverAfter: 1,
	}
	usualTCP = tcp.Config{Segment: 1460, Header: 40, InitialWindow: 10, InitialThreshold: 1e6, ReceiveWindow: 1e6, MinTimeout: 200 * ms}
)

// A note is a message to send, and what became of it.
type note struct {
	carrier.Message
	deliveries, abandons int
	delivered            sim.Time
}

// A writer offers each note at its Sent, or as soon after as there is room.
type writer struct {
	transport carrier.Transport
	notes     []*note
	// It is finished from this time.
	until sim.Time

	flow      *wire.Flow
	carrier   carrier.Carrier
	next      int
	delivered []*note
}

func (w *writer) add(at sim.Time, size sim.Size, stream int) *note {
	n := &note{Message: carrier.Message{Stream: stream, Expires: sim.Never}}
	n.Sequence, n.Sent, n.Length, n.Due, n.Label = uint64(len(w.notes)), at, size, sim.Never, links.Label{Kind: "data", Measured: true}
	w.notes = append(w.notes, n)
	return n
}

func (*writer) Replies() bool { return true }

func (w *writer) Launch(flow *wire.Flow) (wire.Metrics, error) {
	w.flow, w.carrier = flow, w.transport.Connect(flow, w, carrier.Classes{}, 1500)
	for _, n := range w.notes {
		flow.Engine.At(n.Sent, w)
	}
	return nil, nil
}

func (w *writer) Handle() { w.Writable() }

func (w *writer) Writable() {
	for w.next < len(w.notes) && w.notes[w.next].Sent <= w.flow.Engine.Now() && !w.Finished() && w.carrier.Offer(&w.notes[w.next].Message) {
		w.next++
	}
}

func (w *writer) Deliver(m *carrier.Message) {
	n := w.notes[m.Sequence]
	n.deliveries, n.delivered, w.delivered = n.deliveries+1, w.flow.Engine.Now(), append(w.delivered, n)
}

func (w *writer) Abandon(m *carrier.Message) { w.notes[m.Sequence].abandons++ }

func (w *writer) Finished() bool { return w.flow.Engine.Now() >= w.until }

func (*writer) Due(m *carrier.Message) sim.Time { return m.Due }

func (*writer) AppendBytes(to []byte, m *carrier.Message, _ uint32) ([]byte, error) {
	return append(to, make([]byte, m.Length)...), nil
}

// A rig has one link between two hosts, or two.
type rig struct {
	paths    []nodes.Link
	duration sim.Time
	seed     uint64
	packets  []results.Packet
}

// newRig has a round trip of 100 ms.
func newRig(paths int, rate sim.Rate, limit int) *rig {
	r := &rig{duration: 60 * sim.Second}
	way := links.Config{Rate: rate, Queue: queue.DropTail{Packets: limit}, Channel: links.Channel{Delay: 50 * ms}}
	for _, name := range []string{"first", "second"}[:paths] {
		r.paths = append(r.paths, nodes.Link{Name: name, From: "a", To: "b", Forward: way, Reverse: way})
	}
	return r
}

// instant takes no time to speak of in transmission, so that times are whole trips.
func instant(paths int) *rig { return newRig(paths, 1e6*sim.Gbps, 10_000) }

type fataler interface{ Fatal(...any) }

func (r *rig) run(t fataler, applications ...nodes.Application) results.Run {
	topology, err := nodes.NewTopology([]nodes.Node{{Name: "a"}, {Name: "b"}}, r.paths)
	if err != nil {
		t.Fatal(err)
	}
	s := nodes.Simulation{Topology: topology, Duration: r.duration, Seed: r.seed, RecordPacket: func(p results.Packet) error {
		r.packets = append(r.packets, p)
		return nil
	}}
	for i, application := range applications {
		flow := nodes.Flow{Name: string(rune('p' + i)), From: "a", To: "b", Route: []string{"first"}, Stop: r.duration, Application: application}
		if len(r.paths) > 1 {
			flow.SecondRoute = []string{"second"}
		}
		s.Flows = append(s.Flows, flow)
	}
	run, err := s.Run(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return run
}

// sent returns when the packets of some kinds left, to the millisecond.
func (r *rig) sent(kinds ...string) (times []sim.Time) {
	for _, p := range r.packets {
		if slices.Contains(kinds, p.Kind) {
			times = append(times, p.Sent/ms)
		}
	}
	slices.Sort(times)
	return times
}

// losing loses the packets for which it is true.
type losing func(p *links.Packet, now sim.Time) bool

func (l losing) NewLoss(*rand.Rand) links.Loss            { return l }
func (l losing) MeanLoss() float64                        { return 0 }
func (l losing) Loses(p *links.Packet, now sim.Time) bool { return l(p, now) }

// nthData loses packets of new data by their places among those, from 0.
func nthData(places ...int) losing {
	seen := -1
	return func(p *links.Packet, _ sim.Time) bool {
		if p.Label.Kind == "data" {
			seen++
		}
		return p.Label.Kind == "data" && slices.Contains(places, seen)
	}
}

func outage(from, to sim.Time) losing {
	return func(_ *links.Packet, now sim.Time) bool { return now >= from && now < to }
}
