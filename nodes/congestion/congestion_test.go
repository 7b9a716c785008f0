package congestion_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/vidsim/vidsim/nodes/congestion"
	"github.com/vidsim/vidsim/sim"
)

var (
	probing = congestion.Probing{Interval: 250 * ms, Threshold: 0.05, Decrease: 0.75}
	nada    = congestion.NADA{Priority: 1, Reference: 10 * ms}
	tfrc    = congestion.TFRC{PacketSize: 1500}
	aimd    = congestion.AIMD{Probing: probing, Increase: 25 * sim.Kbps}
	mimd    = congestion.MIMD{Probing: probing, Increase: 1.05}
	models  = []congestion.Model{nada, tfrc, aimd, mimd}

	wide = bottleneck{capacity: 100 * sim.Mbps}
)

func near(got, want, tolerance float64) bool { return math.Abs(got/want-1) <= tolerance }

func TestEachFindsTheCapacity(t *testing.T) {
	for _, model := range models {
		for _, capacity := range []sim.Rate{400 * sim.Kbps, sim.Mbps, 10 * sim.Mbps} {
			s := newSource(model, limits, 0)
			bottleneck{capacity: capacity}.run(60*second, s)
			if got, _ := s.measure(30*second, 60*second); !near(got, min(capacity, limits.Max).Kbps(), 0.1) {
				t.Errorf("%T sends %.0f kbit/s into %v", model, got, capacity)
			}
		}
	}
}

func TestFlowsThatJoinLateGetAFairShare(t *testing.T) {
	for _, model := range []congestion.Model{nada, tfrc, aimd} {
		sources := []*source{newSource(model, limits, 0), newSource(model, limits, 20*second), newSource(model, limits, 40*second)}
		bottleneck{capacity: 3500 * sim.Kbps}.run(300*second, sources...)
		for i, s := range sources {
			if got, _ := s.measure(100*second, 300*second); !near(got, 3500.0/3, 0.15) {
				t.Errorf("%T: flow %d sends %.0f kbit/s", model, i, got)
			}
		}
	}
}

func TestSilenceHalvesTheRateAndNewsRestoresIt(t *testing.T) {
	for _, model := range models {
		s, path := newSource(model, limits, 0), wide
		path.loses = func(_ int, now sim.Time) bool { return now >= 30*second && now < 35*second }
		path.run(90*second, s)
		// The last news comes after 0.1 s, and the rate halves at every 0.4 s from then.
		for _, c := range []struct {
			from, to sim.Time
			kbps     float64
		}{{29 * second, 30_400 * ms, 1500}, {30_550 * ms, 30_880 * ms, 750}, {32 * second, 35 * second, 150}, {80 * second, 90 * second, 1500}} {
			if got, _ := s.measure(c.from, c.to); !near(got, c.kbps, 0.12) {
				t.Errorf("%T sends %.0f kbit/s from %v to %v, want %v", model, got, c.from, c.to, c.kbps)
			}
		}
	}
}

func TestRareReportsAreNoOutage(t *testing.T) {
	for _, model := range models {
		c := model.NewController(congestion.Limits{Min: sim.Kbps, Start: sim.Mbps, Max: sim.Mbps})
		c.Rate(0)
		for now := second; now < 20*second; now += second {
			c.Observe(&congestion.Feedback{Now: now, RoundTrip: 2 * ms, Packets: []congestion.Packet{{Size: 1000, Sent: now - 2*ms, Arrived: now - ms}}})
			if got := c.Rate(now + 990*ms); got != sim.Mbps {
				t.Fatalf("%T is at %v after %v", model, got, now)
			}
		}
	}
}

func TestRatesStayWithinLimitsWhateverIsReported(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	span := func() sim.Time { return sim.Time(math.Pow(10, 10*random.Float64())) - 1 }
	for run := range 400 {
		model, lossRate := models[run%len(models)], math.Round(4*random.Float64())/4
		c := model.NewController(limits)
		var f congestion.Feedback
		for range 100 {
			sent := f.Now
			f = congestion.Feedback{Now: sent + span(), RoundTrip: span()}
			for range random.IntN(5) {
				p := congestion.Packet{Size: sim.Size(1 + random.IntN(1500)), Sent: sent, Arrived: min(sent+span(), f.Now)}
				if random.Float64() < lossRate {
					p.Arrived = sim.Never
				}
				f.Packets = append(f.Packets, p)
			}
			c.Observe(&f)
			if rate := c.Rate(f.Now); !(rate >= limits.Min && rate <= limits.Max) {
				t.Fatalf("%T is at %v after %+v", model, rate, f)
			}
		}
	}
}

// RFC 8698, 4.3: the queue settles at PRIO x XREF x RMAX / rate.
func TestNADASettlesAtItsEquilibrium(t *testing.T) {
	for _, c := range []struct {
		model    congestion.NADA
		capacity sim.Rate
		queueMs  float64
	}{
		{congestion.NADA{Priority: 1, Reference: 30 * ms}, sim.Mbps, 45},
		{congestion.NADA{Priority: 2, Reference: 20 * ms}, 750 * sim.Kbps, 80},
	} {
		s := newSource(c.model, limits, 0)
		bottleneck{capacity: c.capacity}.run(60*second, s)
		// Its filter takes the least of uneven delays, so the median is a little more.
		_, queue := s.measure(30*second, 60*second)
		if queue -= c.capacity.TimeFor(packetSize).Milliseconds(); queue < c.queueMs || queue > c.queueMs+6 {
			t.Errorf("%+v keeps a queue of %.1f ms, want %v", c.model, queue, c.queueMs)
		}
	}
}

func TestNADASharesByPriority(t *testing.T) {
	low, high := newSource(nada, limits, 0), newSource(congestion.NADA{Priority: 2, Reference: 10 * ms}, limits, 0)
	bottleneck{capacity: 1500 * sim.Kbps}.run(200*second, low, high)
	lowKbps, _ := low.measure(100*second, 200*second)
	if highKbps, _ := high.measure(100*second, 200*second); !near(lowKbps, 500, 0.1) || !near(highKbps, 1000, 0.1) {
		t.Errorf("the flows send %.0f and %.0f kbit/s", lowKbps, highKbps)
	}
}

// With no queue, 2% loss is a signal of 10 ms x 2 x 2, which balances at 10/40 of the maximum rate.
func TestNADAPricesLoss(t *testing.T) {
	high := limits
	high.Max = 8 * sim.Mbps
	s, path := newSource(nada, high, 0), wide
	path.loses = func(number int, _ sim.Time) bool { return number%50 == 49 }
	path.run(120*second, s)
	if got, _ := s.measure(90*second, 120*second); !near(got, 2000, 0.05) {
		t.Errorf("sends %.0f kbit/s, want 2000", got)
	}
}

func TestTFRCFollowsItsEquation(t *testing.T) {
	// At 2% and 100 ms, 12 kbit take 11.55 ms by the first term, and 5.26 ms for each second of timeout by the second.
	for _, c := range []struct {
		equation congestion.Equation
		burst    int
		kbps     float64
	}{
		{congestion.Mathis, 1, 1.22 * 12 / (0.1 * math.Sqrt(0.02))},
		{congestion.RFC5348, 1, 12_000 / (11.55 + 0.4*5.26)},
		{congestion.Zhai, 1, 12_000 / (11.55 + 0.1*5.26)},
		{congestion.RFC5348, 5, 12_000 / (11.55 + 0.4*5.26)}, // a burst is one event
	} {
		s, path := newSource(congestion.TFRC{Equation: c.equation, PacketSize: 1500}, limits, 0), wide
		path.loses = func(number int, _ sim.Time) bool { return number%50 >= 50-c.burst }
		path.run(60*second, s)
		if got, _ := s.measure(20*second, 60*second); !near(got, c.kbps, 0.015) {
			t.Errorf("%+v: sends %.0f kbit/s", c, got)
		}
	}
}

func TestProbingStepsAsSet(t *testing.T) {
	for _, c := range []struct {
		model congestion.Model
		// After 2.2 s, eight intervals have been reported.
		risen float64
	}{{aimd, 500 + 8*25}, {mimd, 500 * math.Pow(1.05, 8)}} {
		s, path := newSource(c.model, congestion.Limits{Min: sim.Kbps, Start: 500 * sim.Kbps, Max: sim.Gbps}, 0), wide
		// The loss goes on until the sender has reacted, and must be answered only once.
		path.loses = func(number int, now sim.Time) bool { return now >= 2*second && now < 2350*ms && number%2 == 0 }
		for _, step := range []struct {
			until sim.Time
			kbps  float64
		}{{2200 * ms, c.risen}, {2700 * ms, 0.75 * c.risen}} {
			path.run(step.until, s)
			if got := s.Rate(step.until).Kbps(); !near(got, step.kbps, 1e-9) {
				t.Errorf("%T is at %v kbit/s after %v, want %v", c.model, got, step.until, step.kbps)
			}
		}
	}
}

func TestNADARampsThroughSpikesOnlyWithTheFilter(t *testing.T) {
	// Every tenth packet is 15 ms slower. The gradual rise is then 2% of the maximum a second.
	for filter, want := range map[bool]float64{false: 150 + 30*10, true: 1500} {
		s, path := newSource(congestion.NADA{Priority: 1, Reference: 10 * ms, FilterRamp: filter}, limits, 0), wide
		path.spike = 15 * ms
		if path.run(10*second, s); !near(s.Rate(10*second).Kbps(), want, 0.05) {
			t.Errorf("with FilterRamp %v it reaches %v, want %v kbit/s", filter, s.Rate(10*second), want)
		}
	}
}

func TestNADATakesNoLargePacketForAQueue(t *testing.T) {
	// On an idle link of 1 Mbit/s, packets of 100 and 1500 bytes differ by 11.2 ms. They come at 320 kbit/s.
	c := nada.NewController(limits)
	for i := range sim.Time(100) {
		p := congestion.Packet{Size: []sim.Size{100, 1500}[i%2], Sent: i * 20 * ms}
		p.Arrived = p.Sent + oneWay + sim.Mbps.TimeFor(p.Size)
		c.Observe(&congestion.Feedback{Now: p.Arrived + oneWay, RoundTrip: 100 * ms, Packets: []congestion.Packet{p}})
	}
	if got, want := c.Rate(2100*ms).Kbps(), 320*(1+50.0/320); !near(got, want, 0.05) {
		t.Errorf("it is at %.0f kbit/s, but the fast ramp gives %.0f", got, want)
	}
}
