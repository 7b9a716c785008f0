package queue_test

import (
	"math"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/sim"
)

const af11, af12, af13 links.DSCP = 10, 12, 14

func TestLimitsInBytesAndTime(t *testing.T) {
	for _, c := range []struct {
		model queue.DropTail
		rate  sim.Rate
		want  int
	}{
		{queue.DropTail{Bytes: 3000}, sim.Mbps, 3},
		{queue.DropTail{Bytes: 2999}, sim.Mbps, 2},
		{queue.DropTail{Bytes: 10}, sim.Mbps, 1},
		{queue.DropTail{Time: 40 * ms}, sim.Mbps, 5},
		{queue.DropTail{Time: 40 * ms}, 3 * sim.Mbps, 15},
	} {
		link := new(port)
		q := c.model.NewQueue(link)
		link.rate = c.rate
		if offer(q, 0, 20); 20-len(link.dropped) != c.want {
			t.Errorf("%+v at %v took %d packets, want %d", c.model, c.rate, 20-len(link.dropped), c.want)
		}
	}
}

// dropShare holds a queue at a length, and returns the share of one class's arrivals that it drops.
func dropShare(model queue.RED, class links.DSCP, length int) float64 {
	const arrivals = 40_000
	link := new(port)
	model.Smoothing, model.MeanSize = 0.01, 1000
	q := model.NewQueue(link)
	offer(q, class, length)
	for i := range 2000 + arrivals {
		if i == 2000 { // the average has settled
			link.dropped = nil
		}
		before := len(link.dropped)
		if offer(q, class, 1); len(link.dropped) == before {
			q.Dequeue()
		}
	}
	return float64(len(link.dropped)) / arrivals
}

func TestREDDropsAsItsCurveSays(t *testing.T) {
	// With the curve at p = 1/n, gaps are uniform from 1 to n-1, or with Wait from n to 2n-1.
	packets := []queue.Profile{{Min: 10, Max: 20, Probability: 0.1}}
	for name, c := range map[string]struct {
		model  queue.RED
		length int
		want   float64
	}{
		"below min":       {queue.RED{Profiles: packets}, 9, 0},
		"halfway":         {queue.RED{Profiles: packets}, 15, 1 / 10.0},
		"halfway, wait":   {queue.RED{Profiles: packets, Wait: true}, 15, 1 / 29.5},
		"past max":        {queue.RED{Profiles: packets}, 21, 1},
		"gentle":          {queue.RED{Profiles: []queue.Profile{{Min: 10, Max: 18, Probability: 0.1}}, Gentle: true}, 20, 1 / 2.5},
		"gentle, far out": {queue.RED{Profiles: packets, Gentle: true}, 41, 1},
		"in bytes":        {queue.RED{Profiles: []queue.Profile{{Min: 10e3, Max: 20e3, Probability: 0.1}}, Unit: queue.Bytes}, 15, 1 / 10.0},
		"in time":         {queue.RED{Profiles: []queue.Profile{{Min: 0.08, Max: 0.16, Probability: 0.1}}, Unit: queue.Seconds}, 15, 1 / 10.0},
		"all but empty":   {queue.RED{Profiles: []queue.Profile{{Min: 0.1, Max: 0.2}}}, 1, 0},
	} {
		if got := dropShare(c.model, 0, c.length); !(math.Abs(got-c.want) <= 0.04*c.want) {
			t.Errorf("%s: dropped %.4f, want %.4f", name, got, c.want)
		}
	}
}

func TestREDForgetsWhileTheLinkIsIdle(t *testing.T) {
	// The average settles at 19 packets. Each 8 ms of idling takes a tenth off it, and the third arrival is the first that can be dropped.
	for idle, want := range map[sim.Time]int{0: 1, 16 * ms: 1, 80 * ms: 0} {
		link := new(port)
		model := queue.RED{Limit: links.QueueLimit{Packets: 100}, Profiles: []queue.Profile{{Min: 9.99, Max: 10}}, Smoothing: 0.1, MeanSize: 1000}
		q := model.NewQueue(link)
		offer(q, 0, 200)
		for q.Dequeue() != nil {
			link.dropped = nil
		}
		link.now += idle
		if offer(q, 0, 3); len(link.dropped) != want {
			t.Errorf("after %v it dropped %d, want %d", idle, len(link.dropped), want)
		}
	}
}

func TestWhatEachAverageCounts(t *testing.T) {
	// With no smoothing, a class is refused once its average counts five packets.
	five := queue.Profile{Min: 4.5, Max: 5}
	for counting, want := range map[queue.Counting][]links.DSCP{
		queue.AllPackets:   {af11, af12, af13},
		queue.OwnAndBetter: {af12, af13},
		queue.OwnOnly:      {af12},
	} {
		link := new(port)
		q := queue.RED{Profiles: []queue.Profile{five, five, five}, Counting: counting, Smoothing: 1}.NewQueue(link)
		offer(q, af12, 5)
		for _, class := range []links.DSCP{af11, af12, af13} {
			offer(q, class, 1)
		}
		var got []links.DSCP
		for _, p := range link.dropped {
			got = append(got, p.DSCP)
		}
		if !slices.Equal(got, want) {
			t.Errorf("counting %d dropped %v, want %v", counting, got, want)
		}
	}
}

func TestEachClassHasItsProfile(t *testing.T) {
	lax, strict := queue.Profile{Min: 30, Max: 40}, queue.Profile{Min: 5, Max: 10, Classes: []links.DSCP{links.BestEffort}}
	for class, want := range map[links.DSCP]float64{af11: 0, 46: 0, af12: 1, af13: 1, links.BestEffort: 1} {
		if got := dropShare(queue.RED{Profiles: []queue.Profile{lax, strict}}, class, 20); got != want {
			t.Errorf("%v lost %v, want %v", class, got, want)
		}
	}
}

var usualCoDel = queue.CoDel{Target: 5 * ms, Interval: 100 * ms, MTU: 1500}

func TestCoDelDropsByItsControlLaw(t *testing.T) {
	for _, model := range []links.QueueModel{usualCoDel, queue.FQCoDel{CoDel: usualCoDel, Buckets: 8, Quantum: 1500}} {
		link := new(port)
		q := model.NewQueue(link)
		offer(q, 0, 1000)
		for ; link.now < 400*ms; link.now += ms {
			q.Dequeue()
		}
		// Waits reach the target at 5 ms. The gaps are then 100, 100, 70.7, 57.7 and 50 ms.
		if want := []sim.Time{105 * ms, 205 * ms, 276 * ms, 334 * ms, 384 * ms}; !slices.Equal(link.times, want) {
			t.Errorf("%T dropped at %v, want %v", model, link.times, want)
		}
	}
}

func TestCoDelDisregardsTimeInAShaper(t *testing.T) {
	link := &port{now: sim.Second} // long after the packets reached the link
	q := usualCoDel.NewQueue(link)
	for offer(q, 0, 3); link.now < 2*sim.Second; link.now += ms {
		offer(q, 0, 1)
		q.Dequeue()
	}
	if len(link.dropped) > 0 {
		t.Errorf("dropped %d packets that had waited 3 ms in it", len(link.dropped))
	}
}

func TestFQCoDelServesSparseFlowsFirstAndShedsFromTheFattest(t *testing.T) {
	link := new(port)
	model := queue.FQCoDel{CoDel: usualCoDel, Buckets: 1024, Quantum: 1000}
	model.Limit.Packets = 30
	q := model.NewQueue(link)
	offer(q, 1, 22)
	offer(q, 2, 9)
	if len(link.dropped) != 11 || slices.ContainsFunc(link.dropped, func(p *links.Packet) bool { return p.Flow != 1 }) {
		t.Errorf("dropped %v, want half of the first flow", link.dropped)
	}
	var order []int
	for i := range 8 {
		if i == 5 {
			offer(q, 3, 1)
		}
		order = append(order, q.Dequeue().Flow)
	}
	if want := []int{1, 2, 1, 2, 1, 3, 2, 1}; !slices.Equal(order, want) {
		t.Errorf("served %v, want %v", order, want)
	}
}

func TestFQCoDelCollidesAsOftenAsChanceSays(t *testing.T) {
	const runs, buckets = 4000, 8
	for _, other := range []links.Packet{{Flow: 1}, {Flow: 2}, {Connection: 1}} {
		collisions := 0.0
		for seed := range uint64(runs) {
			q := queue.FQCoDel{CoDel: usualCoDel, Buckets: buckets, Quantum: 1000}.NewQueue(&port{seed: seed})
			offer(q, 0, 2)
			q.Enqueue(&other)
			if q.Dequeue(); q.Dequeue() != &other {
				collisions++
			}
		}
		if want := float64(runs / buckets); !(math.Abs(collisions-want) <= 4*math.Sqrt(want)) {
			t.Errorf("flow %d, connection %d: %v collisions, want about %v", other.Flow, other.Connection, collisions, want)
		}
	}
}
