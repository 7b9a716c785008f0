package links_test

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/sim"
)

// drawLink mixes everything that a link can do.
func drawLink(t *rapid.T) links.Config {
	short := links.QueueLimit{Time: 40 * ms}
	codel := queue.CoDel{Limit: short, Target: 5 * ms, Interval: 20 * ms}
	bands := []queue.Band{
		{Classes: []links.DSCP{af11}, Queue: queue.DropTail{Packets: 3}, Weight: 2, Cap: queue.Cap{Share: 0.2}},
		{Classes: []links.DSCP{af12}, Queue: codel, Weight: 1, Cap: queue.Cap{Share: 0.5}},
		{Queue: queue.RED{Limit: short, Profiles: []queue.Profile{{Min: 1, Max: 3, Probability: 0.5}}, Smoothing: 0.5, MeanSize: 1000}, Weight: 1},
	}
	config := links.Config{Rate: sim.Mbps, Channel: links.Channel{Delay: ms, Loss: loss.GilbertElliott{Rate: 0.1, Burst: 2}}}
	config.Queue = rapid.SampledFrom([]links.QueueModel{
		queue.Priority{Bands: bands}, queue.RoundRobin{Bands: bands, Quantum: 500}, queue.FQCoDel{CoDel: codel, Buckets: 4, Quantum: 500},
	}).Draw(t, "queue")
	action := rapid.SampledFrom([]links.Action{shape, remark(af13), pass, drop})
	config.Conditioner = []links.Rule{{
		Filter: links.Filter{Classes: []links.DSCP{af11, links.BestEffort}}, Meter: twoRate, Shaper: short,
		Actions: [3]links.Action{remark(af11), action.Draw(t, "yellow"), action.Draw(t, "red")},
	}}[:rapid.IntRange(0, 1).Draw(t, "rules")]
	if rapid.Bool().Draw(t, "traced") {
		config.Trace, _ = links.NewTrace([]sim.Time{0, 3 * ms, 3 * ms, 50 * ms})
	}
	config = then(config, 50*ms, func(c *links.Config) { c.Rate /= 2 })
	return down(config, 100*ms, 170*ms, rapid.SampledFrom([]links.Outage{links.Holding, links.Losing}).Draw(t, "outage"))
}

// A witness checks each packet's trail as it ends.
type witness struct {
	t      *rapid.T
	engine *sim.Engine
	route  []*links.Link
	ended  int
	// For the first link: the packets that left it, and their waits added up.
	passed int64
	waited sim.Time
}

func (w *witness) Arrived(p *links.Packet) { w.check(p, len(w.route), true) }

func (w *witness) Dropped(p *links.Packet, at *links.Link, why links.Reason) {
	w.check(p, map[bool]int{true: 1, false: 2}[at == w.route[0]], why.Fate() == links.LostChannel)
	if at == w.route[0] {
		w.passed--
	}
}

func (w *witness) check(p *links.Packet, passages int, transmitted bool) {
	w.ended++
	w.passed++
	if len(p.Trail) != passages {
		w.t.Fatalf("the trail %v should have %d passages", p.Trail, passages)
	}
	if last := &p.Trail[passages-1]; !transmitted {
		last.Started, last.Transmitted = w.engine.Now(), w.engine.Now()
	}
	earliest := p.Sent
	for _, at := range p.Trail {
		if at.Reached < earliest || at.Started < at.Reached || at.Transmitted < at.Started || at.Transmitted > w.engine.Now() {
			w.t.Fatalf("the trail %v is out of order", p.Trail)
		}
		earliest = at.Transmitted
	}
	w.waited += p.Trail[0].Started - p.Trail[0].Reached
}

func TestEveryLinkAccountsForEveryPacket(t *testing.T) {
	const span = 100 * sim.Second
	classes := []links.DSCP{links.BestEffort, af11, af12, af13}
	rapid.Check(t, func(draw *rapid.T) {
		r := newRig(0, span, drawLink(draw), drawLink(draw))
		w, first := &witness{t: draw, engine: r.engine, route: r.route}, r.route[0]
		first.MeasureClasses()
		var watched, since, level sim.Time
		first.Watch = func(now sim.Time, waiting int) {
			watched, since, level = watched+level*(now-since), now, sim.Time(waiting)
		}
		times := rapid.SliceOfN(rapid.IntRange(0, 300), 60, 120).Draw(draw, "times")
		for i, at := range times {
			p := &links.Packet{Flow: i % 3, Size: sim.Size(100 + i*397%900), DSCP: classes[i%4], Sent: sim.Time(at) * ms, Traced: true}
			r.engine.NewTimer(func() { p.Send(r.route, w) }).Set(p.Sent)
		}
		r.run(t)

		all := first.Stats()
		var offered, dropped int64
		var waiting float64
		for _, class := range classes {
			s := first.ClassStats(class)
			offered, waiting = offered+s.Offered, waiting+s.MeanWaiting
			dropped += s.Ended(links.DroppedQueue) + s.Ended(links.DroppedPolicer) + s.Ended(links.LostChannel)
		}
		if w.ended != len(times) || all.Offered != int64(len(times)) || offered != all.Offered || offered-dropped != w.passed {
			draw.Fatalf("%d of %d ended, and %d passed; the classes count %d offered and %d dropped, and the link %+v", w.ended, len(times), w.passed, offered, dropped, all)
		}
		// By Little's law, the trails, the watcher and the statistics must agree.
		want := float64(w.waited) / float64(span)
		if watched != w.waited || level != 0 || !(math.Abs(all.MeanWaiting-want) <= 1e-9) || !(math.Abs(waiting-want) <= 1e-9) {
			draw.Fatalf("the trails wait %v and the watcher saw %v; mean lengths %v and %v, want %v", w.waited, watched, all.MeanWaiting, waiting, want)
		}
	})
}

// A carousel keeps the packets that have ended, to be sent again.
type carousel struct {
	route []*links.Link
	spare []*links.Packet
}

func (c *carousel) Arrived(p *links.Packet) { c.spare = append(c.spare, p) }

func (c *carousel) Dropped(p *links.Packet, _ *links.Link, _ links.Reason) { c.Arrived(p) }

func TestLinksAllocateNothingForEachPacket(t *testing.T) {
	const packets = 5000
	for seed := range 20 {
		r := newRig(0, sim.Never, rapid.Custom(drawLink).Example(seed))
		c := &carousel{route: r.route}
		r.route[0].MeasureClasses()
		for i := range 200 {
			c.spare = append(c.spare, &links.Packet{Flow: i % 3, Size: 500})
		}
		var left int
		var timer *sim.Timer
		timer = r.engine.NewTimer(func() {
			p := c.spare[len(c.spare)-1]
			c.spare, p.DSCP = c.spare[:len(c.spare)-1], []links.DSCP{links.BestEffort, af11, af12}[left%3]
			p.Send(c.route, c)
			if left--; left > 0 {
				timer.Set(r.engine.Now() + 3*ms)
			}
		})
		allocations := testing.AllocsPerRun(1, func() {
			left = packets
			timer.Set(r.engine.Now())
			r.run(t)
		})
		if allocations > packets/100 {
			t.Errorf("link %d made %v allocations for %d packets", seed, allocations, packets)
		}
	}
}
