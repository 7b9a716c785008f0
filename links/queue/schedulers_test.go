package queue_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/sim"
)

// drawTree returns nested schedulers whose caps, if any, let bands borrow.
func drawTree(t *rapid.T, classes []links.DSCP) links.QueueModel {
	limit := links.QueueLimit{Packets: rapid.IntRange(1, 20).Draw(t, "limit")}
	if len(classes) == 1 || rapid.IntRange(0, 3).Draw(t, "leaf") == 3 {
		codel := queue.CoDel{Limit: limit, Target: ms, Interval: 5 * ms}
		return rapid.SampledFrom([]links.QueueModel{
			queue.DropTail{Packets: limit.Packets}, codel, queue.FQCoDel{CoDel: codel, Buckets: 3, Quantum: 300},
			queue.RED{Limit: limit, Profiles: []queue.Profile{{Min: 1, Max: 4, Probability: 0.3}}, Smoothing: 0.5, MeanSize: 1000},
		}).Draw(t, "queue")
	}
	var bands []queue.Band
	for part := range slices.Chunk(classes, rapid.IntRange(1, len(classes)-1).Draw(t, "classes in a band")) {
		bands = append(bands, queue.Band{
			Classes: part, Queue: drawTree(t, part), Weight: rapid.IntRange(1, 4).Draw(t, "weight"),
			Cap: queue.Cap{Share: rapid.SampledFrom([]float64{0, 0.1}).Draw(t, "share"), Borrow: true},
		})
	}
	return rapid.SampledFrom([]links.QueueModel{
		queue.Priority{Bands: bands}, queue.RoundRobin{Bands: bands}, queue.RoundRobin{Bands: bands, Quantum: 100},
	}).Draw(t, "scheduler")
}

func TestSchedulersNeverIdleWithWorkWaitingNorLoseTrackOfAPacket(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		link := new(port)
		q := drawTree(t, []links.DSCP{0, 1, 2, 3, 4}).NewQueue(link)
		held, latest := map[*links.Packet]bool{}, map[links.DSCP]uint64{}
		release := func(p *links.Packet) {
			if !held[p] {
				t.Fatalf("%+v left twice", p)
			}
			delete(held, p)
		}
		for i, step := range rapid.SliceOfN(rapid.IntRange(-4, 4), 100, 300).Draw(t, "classes, or below 0 to dequeue") {
			var served *links.Packet
			if link.now += ms; step >= 0 {
				p := &links.Packet{Flow: step, DSCP: links.DSCP(step), Sequence: uint64(i), Size: sim.Size(40 + i*577%1460)}
				held[p] = true
				q.Enqueue(p)
			} else if served = q.Dequeue(); served != nil {
				if release(served); served.Sequence < latest[served.DSCP] {
					t.Fatalf("%+v was overtaken in its own flow", served)
				}
				latest[served.DSCP] = served.Sequence
			}
			for _, p := range link.dropped {
				release(p)
			}
			if link.dropped = nil; step < 0 && served == nil && len(held) > 0 {
				t.Fatalf("idle with %d waiting", len(held))
			}
		}
	})
}

func TestDRRIsFairWithinItsBound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		model := queue.RoundRobin{Quantum: sim.Size(rapid.IntRange(40, 3000).Draw(t, "quantum"))}
		for class, weight := range rapid.SliceOfN(rapid.IntRange(1, 5), 2, 4).Draw(t, "weights") {
			model.Bands = append(model.Bands, queue.Band{Classes: []links.DSCP{links.DSCP(class)}, Queue: queue.DropTail{Packets: 5}, Weight: weight})
		}
		q := model.NewQueue(new(port))
		largest := rapid.IntRange(40, 1500).Draw(t, "largest packet")
		refill := func(class links.DSCP) {
			q.Enqueue(&links.Packet{DSCP: class, Size: sim.Size(rapid.IntRange(40, max(40, largest>>class)).Draw(t, "size"))})
		}
		for class := range model.Bands {
			refill(links.DSCP(class))
		}
		// The widest swing of one band's lead over another is the unfairness of the worst interval.
		var lead, least, most float64
		for range 300 {
			p := q.Dequeue()
			refill(p.DSCP)
			if p.DSCP < 2 {
				lead += float64(1-2*int(p.DSCP)) * float64(p.Size) / float64(model.Bands[p.DSCP].Weight)
			}
			least, most = min(least, lead), max(most, lead)
		}
		if bound := float64(model.Quantum) + 2*float64(largest); most-least >= bound {
			t.Fatalf("the shares differed by %v bytes, and the bound is %v", most-least, bound)
		}
	})
}

func TestACappedBandGetsItsRateAndNoMore(t *testing.T) {
	for name, c := range map[string]struct {
		limit              queue.Cap
		rivals             int
		capped, bestEffort float64 // packets in 10 s, of which the link sends 1250
	}{
		"alone":            {queue.Cap{Rate: 200 * sim.Kbps}, 0, 250, 0},
		"against a rival":  {queue.Cap{Rate: 200 * sim.Kbps}, 2000, 250, 1000},
		"as a share":       {queue.Cap{Share: 0.6}, 2000, 750, 500},
		"borrowing, alone": {queue.Cap{Share: 0.2, Borrow: true}, 0, 1250, 0},
		"nothing to spare": {queue.Cap{Share: 0.2, Borrow: true}, 2000, 250, 1000},
	} {
		link, deep := new(port), queue.DropTail{Packets: 2000}
		c.limit.Burst = 1500
		q := queue.Priority{Bands: []queue.Band{{Classes: []links.DSCP{1}, Queue: deep, Cap: c.limit}, {Queue: deep}}}.NewQueue(link)
		offer(q, 1, 2000)
		offer(q, 0, c.rivals)
		var sent [2]float64
		for link.now < 10*sim.Second {
			if p := q.Dequeue(); p != nil {
				sent[p.DSCP]++
				link.now += 8 * ms
			} else if link.wake <= link.now {
				t.Fatalf("%s: it holds packets back but asks for no call", name)
			} else {
				link.now = link.wake
			}
		}
		if !(math.Abs(sent[1]-c.capped) <= 2.5) || !(math.Abs(sent[0]-c.bestEffort) <= 2.5) {
			t.Errorf("%s: sent %v and %v, want %v and %v", name, sent[1], sent[0], c.capped, c.bestEffort)
		}
	}
}
