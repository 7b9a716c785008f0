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

// plain sends a packet of the rig's in 8 ms.
var plain = links.Config{Rate: sim.Mbps, Queue: queue.DropTail{Packets: 1000}}

func sendAt(t *testing.T, config links.Config, times ...sim.Time) *rig {
	r := newRig(0, 100*ms, config)
	for _, at := range times {
		r.send(at, links.BestEffort)
	}
	r.run(t)
	return r
}

func TestChangesAsWorkedOnPaper(t *testing.T) {
	far := plain
	far.Delay = 50 * ms
	pattern := plain
	pattern.Loss = loss.Pattern{Lost: []bool{true, false, false}}
	for name, c := range map[string]struct {
		config      links.Config
		delays      map[uint64]float64 // of three packets sent at 0
		utilisation float64
	}{
		// The second packet is half sent at 12 ms. The capacity is 12 + 22 kbit.
		"slower":        {then(plain, 12*ms, func(c *links.Config) { c.Rate /= 4 }), map[uint64]float64{0: 8, 1: 28, 2: 60}, 24.0 / 34},
		"held":          {down(plain, 12*ms, 32*ms, links.Holding), map[uint64]float64{0: 8, 1: 36, 2: 44}, 24.0 / 80},
		"held at first": {down(plain, 0, 20*ms, links.Holding), map[uint64]float64{0: 28, 1: 36, 2: 44}, 24.0 / 80},
		"briefly cut":   {down(plain, 10*ms, 11*ms, links.Losing), map[uint64]float64{0: 8, 2: 24}, 0.24},
		"cut between":   {down(plain, 8*ms, 16*ms, links.Losing), map[uint64]float64{0: 8, 2: 24}, 0.24},
		"nearer":        {then(far, 12*ms, func(c *links.Config) { c.Delay = 40 * ms }), map[uint64]float64{0: 58, 1: 58, 2: 64}, 0.24},
		"same pattern":  {then(pattern, 12*ms, func(c *links.Config) { c.Delay = ms }), map[uint64]float64{1: 17, 2: 25}, 0.24},
		"new loss":      {then(plain, 20*ms, func(c *links.Config) { c.Loss = loss.Bernoulli{Rate: 1} }), map[uint64]float64{0: 8, 1: 16}, 0.24},
	} {
		r := sendAt(t, c.config, 0, 0, 0)
		if got := r.route[0].Stats().Utilisation; !maps.Equal(r.delaysMs, c.delays) || !(math.Abs(got-c.utilisation) <= 1e-9) {
			t.Errorf("%s: delays %v and utilisation %v, want %v and %v", name, r.delaysMs, got, c.delays, c.utilisation)
		}
	}
}

func TestAtSaysWhatHoldsAndUntilWhen(t *testing.T) {
	config := down(plain, 10*ms, 20*ms, links.Losing)
	for now, want := range map[sim.Time]sim.Time{0: 10 * ms, 10*ms - 1: 10 * ms, 10 * ms: 20 * ms, 20 * ms: sim.Never} {
		settings, until := config.At(now)
		lossy := settings.ChannelFor(0).Loss != nil && settings.ChannelFor(0).Loss.MeanLoss() == 1
		if until != want || lossy != (now == 10*ms) {
			t.Errorf("at %v: until %v, want %v; loses all: %v", now, until, want, lossy)
		}
	}
}

// walkChances takes one chance after another, as Mahimahi does. It returns the delays, and the capacity of the first 100 ms.
func walkChances(chances, sent []sim.Time, holdFrom sim.Time) (want map[uint64]float64, capacity sim.Size) {
	want, next, left := map[uint64]float64{}, 0, 1000
	for start := sim.Time(0); next < len(sent) || start < 100*ms; start += 20 * ms {
		for _, chance := range chances {
			now := start + chance
			if now >= holdFrom && now < holdFrom+15*ms {
				continue
			}
			if now < 100*ms {
				capacity += 1504
			}
			for room := 1504; room > 0 && next < len(sent) && sent[next] <= now; {
				taken := min(room, left)
				if room, left = room-taken, left-taken; left == 0 {
					want[uint64(next)], next, left = (now - sent[next]).Milliseconds(), next+1, 1000
				}
			}
		}
	}
	return want, capacity
}

func TestATraceAgreesWithAStepByStepModel(t *testing.T) {
	rapid.Check(t, func(draw *rapid.T) {
		inMs := func(least, most int) *rapid.Generator[sim.Time] {
			return rapid.Map(rapid.IntRange(least, most), func(n int) sim.Time { return sim.Time(n) * ms })
		}
		chances := append(slices.Sorted(slices.Values(rapid.SliceOfN(inMs(0, 20), 0, 12).Draw(draw, "chances"))), 20*ms)
		sent := slices.Sorted(slices.Values(rapid.SliceOfN(inMs(0, 90), 1, 40).Draw(draw, "sent")))
		holdFrom := inMs(1, 120).Draw(draw, "hold")
		config := plain
		config.Trace, _ = links.NewTrace(chances)
		r := sendAt(t, down(config, holdFrom, holdFrom+15*ms, links.Holding), sent...)

		want, capacity := walkChances(chances, sent, holdFrom)
		if got := r.route[0].Stats().Capacity; !maps.Equal(r.delaysMs, want) || got != capacity.Over(100*ms) {
			draw.Fatalf("delays %v and capacity %v, want %v and %v", r.delaysMs, got, want, capacity.Over(100*ms))
		}
	})
}
