package links_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/sim"
)

// bearerLink sends two blocks of 50 bytes, 48 of them for packets, every 10 ms.
func bearerLink(change func(*links.Bearer)) links.Config {
	b := &links.Bearer{Interval: 10 * ms, Blocks: 2, Block: 50, Header: 2, Indicator: 1, RoundTrip: 30 * ms}
	if change(b); b.Packing == links.OnePacket {
		b.Blocks, b.Block, b.Indicator = 0, 0, 0
	}
	return links.Config{Rate: 80 * sim.Kbps, Queue: queue.DropTail{Packets: 1 << 20}, Bearer: b}
}

func losing(slots ...int) links.LossModel {
	lost := make([]bool, 100)
	for _, slot := range slots {
		lost[slot] = true
	}
	return loss.Pattern{Lost: lost}
}

func TestABearerAsWorkedOnPaper(t *testing.T) {
	type (
		delays = map[uint64]float64
		drops  = map[uint64]links.Reason
		bearer = links.Bearer
	)
	plain := bearerLink(func(*bearer) {})
	halved, slower := plain, *plain.Bearer
	slower.Blocks = 1
	halved.Schedule = []links.Phase{{From: 15 * ms, Config: links.Config{Rate: 40 * sim.Kbps, Bearer: &slower}}}
	// Three packets of 60 bytes and an indicator come at 4 ms. The first interval that they meet, from 10 ms, has
	// slots 2 and 3. Concatenated, they lie in slots 2-3, 3-4 and 4-5.
	for name, c := range map[string]struct {
		links.Config
		delays
		drops
	}{
		"concatenated":   {plain, delays{0: 16, 1: 26, 2: 26}, nil},
		"padded":         {bearerLink(func(b *bearer) { b.Packing = links.Padded }), delays{0: 16, 1: 26, 2: 36}, nil},
		"whole packets":  {bearerLink(func(b *bearer) { b.Packing = links.OnePacket }), delays{0: 16, 1: 26, 2: 26}, nil},
		"compressed":     {bearerLink(func(b *bearer) { b.Compressed = 3 }), delays{0: 16, 1: 16, 2: 16}, nil},
		"a shared block": {bearerLink(func(b *bearer) { b.Loss = losing(3) }), delays{2: 26}, drops{0: links.ChannelLoss, 1: links.ChannelLoss}},
		"idle slots":     {bearerLink(func(b *bearer) { b.Loss = losing(0, 1, 6) }), delays{0: 16, 1: 26, 2: 26}, nil},
		"in order":       {bearerLink(func(b *bearer) { b.Loss, b.Retries = losing(2), 1 }), delays{0: 46, 1: 46, 2: 46}, nil},
		"out of order":   {bearerLink(func(b *bearer) { b.Loss, b.Retries, b.Reorders = losing(2), 1, true }), delays{0: 46, 1: 26, 2: 26}, nil},
		"lost twice":     {bearerLink(func(b *bearer) { b.Loss, b.Retries = losing(2, 8), 1 }), delays{1: 46, 2: 46}, drops{0: links.ChannelLoss}},
		"no time to repeat": {
			bearerLink(func(b *bearer) { b.Loss, b.Retries, b.Bound = losing(2), 1, 45*ms }), delays{1: 26, 2: 26}, drops{0: links.ChannelLoss},
		},
		"just in time":   {bearerLink(func(b *bearer) { b.Bound = 26 * ms }), delays{0: 16, 1: 26, 2: 26}, nil},
		"past the bound": {bearerLink(func(b *bearer) { b.Bound = 25 * ms }), delays{0: 16}, drops{1: links.PastBound, 2: links.PastBound}},
		"held":           {down(plain, 25*ms, 31*ms, links.Holding), delays{0: 16, 1: 46, 2: 46}, nil},
		"down":           {down(plain, 25*ms, 26*ms, links.Losing), delays{0: 16}, drops{1: links.LinkDown, 2: links.LinkDown}},
		"slowed":         {halved, delays{0: 16, 1: 26, 2: 36}, nil},
	} {
		r := newRig(0, 100*ms, c.Config)
		for range 3 {
			r.sendPacket(4*ms, links.Packet{Size: 60, Compressible: 40})
		}
		if r.run(t); !maps.Equal(r.delaysMs, c.delays) || !maps.Equal(r.drops, c.drops) {
			t.Errorf("%s: delays %v and drops %v, want %v and %v", name, r.delaysMs, r.drops, c.delays, c.drops)
		}
	}
}

func TestABearerKeepsItsBooksAndTheTrail(t *testing.T) {
	r := newRig(0, 100*ms, bearerLink(func(b *links.Bearer) { b.Loss, b.Retries = losing(2), 1 }))
	p := r.sendPacket(4*ms, links.Packet{Size: 60, Traced: true})
	r.run(t)
	if got, want := r.route[0].Blocks(), (links.BlockCounts{Sent: 3, Repeated: 1, Lost: 1, Data: 60, Overhead: 5, Padding: 35}); got != want {
		t.Errorf("counted %+v, want %+v", got, want)
	}
	if s := r.route[0].Stats(); s.Utilisation != 0.15 || s.MeanWaitMs != 6 {
		t.Errorf("3 of 20 blocks, after a wait of 6 ms, gave %+v", s)
	}
	if want := []links.Passage{{Reached: 4 * ms, Started: 10 * ms, Transmitted: 50 * ms}}; !slices.Equal(p.Trail, want) {
		t.Errorf("trail %v, want %v", p.Trail, want)
	}
}

func TestAPacketThatComesAsAnIntervalBeginsIsInTimeForIt(t *testing.T) {
	r := newRig(0, 100*ms, bearerLink(func(*links.Bearer) {}))
	r.sendPacket(0, links.Packet{Size: 100})
	r.engine.NewTimer(func() { r.sendPacket(10*ms, links.Packet{Size: 10}) }).Set(5 * ms)
	if r.run(t); !maps.Equal(r.delaysMs, map[uint64]float64{0: 20, 1: 10}) {
		t.Errorf("delays %v", r.delaysMs)
	}
}

func TestPacketsInOneBlockKeepTheirOwnLimits(t *testing.T) {
	r := newRig(0, 100*ms, bearerLink(func(b *links.Bearer) { b.Loss, b.Retries = losing(0, 6), 1 }))
	for _, attempts := range []uint8{1, 0, 3} {
		r.sendPacket(0, links.Packet{Size: 10, Radio: links.RadioChoice{Attempts: attempts}})
	}
	if r.run(t); !maps.Equal(r.delaysMs, map[uint64]float64{2: 70}) || len(r.drops) != 2 {
		t.Errorf("delays %v and drops %v", r.delaysMs, r.drops)
	}
}

func drawBearer(t *rapid.T) links.Config {
	c := bearerLink(func(b *links.Bearer) {
		b.Packing = links.Packing(rapid.IntRange(0, 2).Draw(t, "packing"))
		b.Indicator = sim.Size(rapid.IntRange(0, 2).Draw(t, "indicator"))
		b.Compressed = sim.Size(rapid.IntRange(0, 3).Draw(t, "compressed"))
		b.Loss = rapid.SampledFrom([]links.LossModel{nil, loss.Bernoulli{Rate: 0.3}, loss.Bernoulli{Rate: 1}, loss.GilbertElliott{Rate: 0.2, Burst: 5}}).Draw(t, "loss")
		b.Retries, b.Reorders = rapid.Uint8Range(0, 3).Draw(t, "retries"), rapid.Bool().Draw(t, "reorders")
		b.RoundTrip = b.Interval * sim.Time(rapid.IntRange(1, 5).Draw(t, "round trip"))
		b.Bound = rapid.SampledFrom([]sim.Time{0, 0, 10 * ms, 45 * ms, 200 * ms}).Draw(t, "bound")
	})
	c.Queue = queue.DropTail{Packets: rapid.IntRange(1, 40).Draw(t, "limit")}
	return down(c, 53*ms, 127*ms, links.Outage(rapid.IntRange(0, 2).Draw(t, "outage")))
}

func TestABearersBytesAndFatesAddUp(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		const end = 100 * sim.Second
		c := drawBearer(rt)
		r, b := newRig(0, end, c), c.Bearer
		var packets []*links.Packet
		at := ms
		for range rapid.IntRange(1, 60).Draw(rt, "packets") {
			at += sim.Time(rapid.IntRange(0, 20).Draw(rt, "gap")) * ms
			packets = append(packets, r.sendPacket(at, links.Packet{
				Size: sim.Size(rapid.IntRange(40, 300).Draw(rt, "size")), Compressible: 40, Traced: true,
				Radio: links.RadioChoice{Attempts: rapid.Uint8Range(0, 3).Draw(rt, "attempts")},
			}))
		}
		r.run(t)
		checkBearerFates(rt, r, b, packets)
		var started, arrived sim.Size
		for _, p := range packets {
			size := p.Size
			if b.Compressed > 0 {
				size += b.Compressed - 40
			}
			if _, dropped := r.drops[p.Sequence]; !dropped {
				arrived += size
			}
			if p.Trail[0].Started > 0 {
				started += size
			}
		}
		n, stats := r.route[0].Blocks(), r.route[0].Stats()
		if n.Data < arrived || n.Data > started || b.Bound == 0 && n.Data != started || n.Repeated > n.Lost {
			rt.Errorf("%v were started and %v arrived, but it counts %+v", started, arrived, n)
		}
		used := stats.Utilisation * float64(stats.Capacity) * end.Seconds() / 8
		if b.Packing != links.OnePacket && (sim.Size(n.Sent-n.Repeated)*b.Block != n.Data+n.Overhead+n.Padding || math.Abs(used-float64(n.Sent*50)) > 1e-6) {
			rt.Errorf("it counts %+v, and used %v bytes", n, used)
		}
	})
}

func checkBearerFates(t *rapid.T, r *rig, b *links.Bearer, packets []*links.Packet) {
	stats, last := r.route[0].Stats(), sim.Time(0)
	if ended := stats.Ended(links.DroppedQueue) + stats.Ended(links.LostChannel); int(ended) != len(r.drops) || len(r.drops)+len(r.delaysMs) != len(packets) {
		t.Fatalf("of %d packets, %d arrived and %d were dropped, and the link counts %d", len(packets), len(r.delaysMs), len(r.drops), ended)
	}
	for _, p := range packets {
		if _, dropped := r.drops[p.Sequence]; dropped {
			continue
		}
		way := p.Trail[0]
		if way.Started < way.Reached || way.Transmitted < way.Started+b.Interval || way.Transmitted%b.Interval != 0 ||
			b.Bound > 0 && way.Transmitted > way.Reached+b.Bound || !b.Reorders && way.Transmitted < last {
			t.Errorf("packet %d passed as %+v, after one that left at %v", p.Sequence, way, last)
		}
		last = way.Transmitted
	}
}
