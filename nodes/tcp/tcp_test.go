package tcp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/nodes/tcp"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

func with(change func(*tcp.Config)) tcp.Config {
	c := usual
	change(&c)
	return c
}

var (
	withSACK = with(func(c *tcp.Config) { c.SACK = true })
	cubic    = with(func(c *tcp.Config) { c.SACK, c.Algorithm = true, tcp.Cubic })
)

// The handshake takes 100 ms, each further round of sending 100 ms, and the last segment 50 ms.
func TestTransfersTakeTheRoundTripsThatTheRFCsImply(t *testing.T) {
	for name, c := range map[string]struct {
		config                tcp.Config
		segments              sim.Size
		lost                  losing
		ms, repeats, timeouts float64
	}{
		"the initial window":   {usual, 10, nil, 150, 0, 0},
		"one segment more":     {usual, 11, nil, 250, 0, 0},
		"10, 20 and 40":        {usual, 70, nil, 350, 0, 0},
		"and one more":         {usual, 71, nil, 450, 0, 0},
		"a receive window":     {with(func(c *tcp.Config) { c.ReceiveWindow = 4 }), 20, nil, 550, 0, 0},
		"avoidance: 10 to 13":  {with(func(c *tcp.Config) { c.InitialThreshold = 10 }), 43, nil, 450, 0, 0},
		"delayed: 10 and 15":   {with(func(c *tcp.Config) { c.AckDelay = 40 * ms }), 26, nil, 350, 0, 0},
		"a delayed lone ACK":   {with(func(c *tcp.Config) { c.AckDelay, c.InitialWindow = 40*ms, 1 }), 2, nil, 290, 0, 0},
		"fast retransmit":      {usual, 10, losing{1}, 250, 1, 0},
		"a loss a round trip":  {usual, 10, losing{1, 3, 5}, 450, 3, 0},
		"all at once by SACK":  {withSACK, 10, losing{1, 3, 5}, 250, 3, 0},
		"limited transmit":     {with(func(c *tcp.Config) { c.InitialWindow = 3 }), 5, losing{1}, 350, 1, 0},
		"a lost SYN":           {usual, 3, losing{0}, 1250, 0, 1},  // a second, and then windows of 1 and 2
		"a lost tail":          {usual, 10, losing{10}, 500, 1, 1}, // at 200 ms, the timer is set to 100 + 4 x 37.5 ms
		"a lost repeat":        {withSACK, 10, losing{1, 11}, 550, 2, 1},
		"slow start from one":  {usual, 3, losing{1, 2, 3}, 550, 3, 1},
		"a timeout is doubled": {usual, 1, losing{1, 2}, 1050, 2, 2},
	} {
		r := instant()
		r.forward.Loss = c.lost
		got := r.run(t, once(c.config, c.segments*segment))[0]
		if !(math.Abs(got["completion_mean_ms"]-c.ms) < 0.01) || got["retransmitted"] != c.repeats || got["timeouts"] != c.timeouts {
			t.Errorf("%s: took %v ms with %v repeats and %v timeouts, want %v, %v and %v",
				name, got["completion_mean_ms"], got["retransmitted"], got["timeouts"], c.ms, c.repeats, c.timeouts)
		}
	}
}

func TestEveryByteArrivesOnceWhateverThePathDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(300) {
		c := usual
		c.Algorithm, c.SACK, c.AckDelay = tcp.Algorithm(random.IntN(2)), random.IntN(2) == 0, sim.Time(random.IntN(2))*40*ms
		c.InitialWindow, c.ReceiveWindow = 1+random.IntN(10), 1+random.IntN(100)
		r := newRig(2*sim.Mbps, 1+random.IntN(30))
		r.seed, r.duration = seed, 100_000*sim.Second
		for _, way := range []*links.Config{&r.forward, &r.reverse} {
			way.Loss = loss.Bernoulli{Rate: 0.2 * random.Float64()}
			way.Jitter = links.Gamma{Shape: 1, Scale: sim.Time(1+random.IntN(50)) * ms}
		}
		size := sim.Size(1 + random.IntN(400_000))
		got := r.run(t, once(c, size))[0]
		if bytes := got["goodput_kbps"] * 1000 / 8 * r.duration.Seconds(); got["transfers"] != 1 || !(math.Abs(bytes-float64(size)) <= 0.01) {
			t.Fatalf("seed %d: %+v delivered %v of %v: %v", seed, c, bytes, size, got)
		}
	}
}

func TestOnADeadLinkTheSenderBacksOffAndStops(t *testing.T) {
	r := instant()
	r.forward.Loss, r.duration = outage{0, sim.Never}, 200*sim.Second
	var seconds []float64
	r.record = func(p results.Packet) error {
		seconds = append(seconds, p.Sent.Seconds())
		return nil
	}
	got := r.run(t, once(usual, 1))[0]
	if want := []float64{0, 1, 3, 7, 15, 31, 63, 123, 183}; !slices.Equal(seconds, want) || got["transfers_unfinished"] != 1 {
		t.Errorf("sent at %v, want %v; measured %v", seconds, want, got)
	}
}

func TestABulkTransferFillsTheLinkAgainAfterAnOutage(t *testing.T) {
	for _, c := range []tcp.Config{usual, withSACK, cubic} {
		r := newRig(4*sim.Mbps, 100) // three times the bandwidth-delay product
		r.forward.Loss, r.warmup = outage{10 * sim.Second, 15 * sim.Second}, 30*sim.Second
		r.record = func(p results.Packet) error {
			if p.Kind != "ack" && p.Sent >= r.duration {
				t.Errorf("sent after the stop: %+v", p)
			}
			return nil
		}
		got := r.run(t, tcp.Transfers{Config: c})[0]
		if share := got["goodput_kbps"] / (4000 * segment / 1500.0); !(math.Abs(share-1) <= 0.02) || got["timeouts"] > 0 {
			t.Errorf("%+v got %.3f of the link, with %v timeouts", c, share, got["timeouts"])
		}
	}
}

func TestFlowsShareALink(t *testing.T) {
	for _, c := range []tcp.Config{usual, cubic} {
		r := newRig(4*sim.Mbps, 34)
		r.duration, r.warmup = 300*sim.Second, 30*sim.Second
		got := r.run(t, tcp.Transfers{Config: c}, tcp.Transfers{Config: c})
		first, second := got[0]["goodput_kbps"], got[1]["goodput_kbps"]
		if max(first, second) > 1.5*min(first, second) || first+second < 3700 {
			t.Errorf("%+v: the flows got %.0f and %.0f kbit/s", c, first, second)
		}
	}
}

func TestCubicOutrunsNewRenoOnALongFastPath(t *testing.T) {
	r := newRig(100*sim.Mbps, 40) // a twentieth of the bandwidth-delay product
	r.duration, r.warmup = 40*sim.Second, 20*sim.Second
	reno, cubic := r.run(t, tcp.Transfers{Config: withSACK})[0], r.run(t, tcp.Transfers{Config: cubic})[0]
	if reno["goodput_kbps"] > 75_000 || cubic["goodput_kbps"] < 85_000 {
		t.Errorf("NewReno got %.0f kbit/s, and CUBIC %.0f", reno["goodput_kbps"], cubic["goodput_kbps"])
	}
}

func TestShortTransfersAlternateWithPauses(t *testing.T) {
	r := instant()
	r.duration, r.warmup = 2100*sim.Second, 100*sim.Second
	got := r.run(t, tcp.Transfers{Config: usual, Sizes: tcp.Uniform{Min: 2000, Max: 8000}, Think: 300 * ms})[0]
	// Each takes 200 ms to be acknowledged, so there are two a second, of 40 kbit. The standard error is 1%.
	if !(math.Abs(got["transfers"]/4000-1) <= 0.04) || !(math.Abs(got["goodput_kbps"]/80-1) <= 0.04) || !(math.Abs(got["completion_p95_ms"]-150) <= 0.2) {
		t.Errorf("measured %v", got)
	}
}

func TestPacketsAreNotAllocated(t *testing.T) {
	allocations := func(duration sim.Time) float64 {
		r := newRig(10*sim.Mbps, 50)
		r.duration, r.forward.Loss = duration, loss.Bernoulli{Rate: 0.001}
		return testing.AllocsPerRun(1, func() { r.run(t, tcp.Transfers{Config: cubic}) })
	}
	// The longer run sends some 60,000 more packets.
	if more := allocations(100*sim.Second) - allocations(20*sim.Second); more > 600 {
		t.Errorf("a longer run allocates %v more times", more)
	}
}
