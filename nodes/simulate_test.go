package nodes_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

var fates = []string{"on_time", "late", "dropped_queue", "dropped_policer", "lost_channel"}

func TestFatesAddUp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all, joins := drawNetwork(t, "n")
		s := nodes.Simulation{
			Topology: topology(t, all, joins), Classes: classes, Flows: drawFlows(t, "n", all, joins),
			Duration: 500 * ms, Warmup: drawTime(t, 0, 100, "warmup"), Seed: rapid.Uint64().Draw(t, "seed"),
		}
		var packets []results.Packet
		s.RecordPacket = func(p results.Packet) error {
			packets = append(packets, p)
			return nil
		}
		measured := run(t, s)
		for i, flow := range measured.Flows {
			checkFates(t, flow, packets, s.Warmup, min(s.Duration, s.Flows[i].Stop))
		}
		if s.Warmup == 0 {
			checkLinkDrops(t, measured.Links, packets)
		}
	})
}

// checkFates compares a flow's counts with the records of its packets.
func checkFates(t *rapid.T, flow results.Measures, packets []results.Packet, warmup, stop sim.Time) {
	recorded := map[string]float64{}
	var sequences []uint64
	for _, p := range packets {
		if p.Flow != flow.Name {
			continue
		}
		sequences = append(sequences, p.Sequence)
		if arrived := p.Place == ""; p.Sent >= stop || arrived && (p.Ended > p.Due) != (p.Fate == "late") {
			t.Fatalf("impossible packet %+v", p)
		}
		if p.Sent >= warmup {
			recorded[p.Fate]++
		}
	}
	slices.Sort(sequences)
	for i, sequence := range sequences {
		if sequence != uint64(i) {
			t.Fatalf("packet %d of %s did not end exactly once", i, flow.Name)
		}
	}
	total := 0.0
	for _, fate := range fates {
		if total += value(flow, fate); value(flow, fate) != recorded[fate] {
			t.Fatalf("%v, but the records give %v", flow, recorded)
		}
	}
	if total != value(flow, "sent") || value(flow, "in_flight") != 0 {
		t.Fatalf("the fates do not add up: %v", flow)
	}
}

func checkLinkDrops(t *rapid.T, measured []results.Measures, packets []results.Packet) {
	recorded := map[[2]string]float64{}
	for _, p := range packets {
		recorded[[2]string{p.Place, p.Fate}]++
	}
	for _, link := range measured {
		for _, fate := range []string{"dropped_queue", "lost_channel"} {
			if want := recorded[[2]string{link.Name, fate}]; value(link, fate) != want {
				t.Fatalf("%v, but the records give %v %s", link, want, fate)
			}
		}
	}
}

func TestFlowsElsewhereDisturbNothing(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		all, joins := drawNetwork(t, "n")
		s := nodes.Simulation{Topology: topology(t, all, joins), Classes: classes, Flows: drawFlows(t, "n", all, joins), Duration: 500 * ms}
		alone := run(t, s)

		// The additions come first, so that every index and sequence number moves.
		moreNodes, moreJoins := drawNetwork(t, "m")
		s.Flows = slices.Concat(drawFlows(t, "m", moreNodes, moreJoins), s.Flows)
		s.Topology = topology(t, slices.Concat(moreNodes, all), slices.Concat(moreJoins, joins))
		crowded := run(t, s)
		crowded.Flows = crowded.Flows[len(crowded.Flows)-len(alone.Flows):]
		crowded.Links = crowded.Links[len(crowded.Links)-len(alone.Links):]
		if fmt.Sprint(crowded) != fmt.Sprint(alone) {
			t.Fatalf("  alone: %v\ncrowded: %v", alone, crowded)
		}
	})
}

func TestPacketsAllocateNothing(t *testing.T) {
	link := links.Config{Rate: 10 * sim.Mbps, Queue: twoBands(20), Channel: links.Channel{
		Delay: 20 * ms, Jitter: links.Gamma{Shape: 2, Scale: ms}, Loss: loss.Bernoulli{Rate: 0.05},
	}}
	packets := traffic.Packets{Rate: 4 * sim.Mbps, Size: 1000}
	allocations := func(duration sim.Time) (count, sent float64) {
		s := overOneLink(t, link, duration, traffic.CBR{Packets: packets}, poisson(4, premium), traffic.OnOff{Packets: packets, On: 100 * ms, Off: 100 * ms})
		count = testing.AllocsPerRun(1, func() { sent = value(run(t, s).Links[0], "offered") })
		return count, sent
	}
	few, fewSent := allocations(10 * sim.Second)
	many, manySent := allocations(100 * sim.Second)
	// The pools and the event tree may still grow a little, to a new largest size.
	if each := (many - few) / (manySent - fewSent); !(each < 0.001) {
		t.Errorf("%v packets made %v allocations, and %v made %v", fewSent, few, manySent, many)
	}
}

func TestAFailingRecorderFailsTheRun(t *testing.T) {
	s := overOneLink(t, links.Config{Rate: sim.Mbps, Queue: queue.DropTail{Packets: 1}}, sim.Second, poisson(0.5, links.BestEffort))
	full := errors.New("disk full")
	s.RecordPacket = func(results.Packet) error { return full }
	if _, err := s.Run(t.Context()); !errors.Is(err, full) {
		t.Errorf("got %v", err)
	}
}
