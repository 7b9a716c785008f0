package path

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

const (
	ms      = sim.Millisecond
	horizon = 160 * ms
	spacing = 4 * ms
	way     = 10 * ms // of a report
)

// A bench sends evenly spaced packets of one class past a reporter.
type bench struct {
	*Tracker
	reporter Reporter
	now      sim.Time
	// delay returns a packet's delay, or sim.Never to lose it.
	delay      func() sim.Time
	loseReport func() bool
	delays     []sim.Time // of every packet sent
	flying     []flight
}

type flight struct {
	lands    sim.Time
	sequence uint64
	heard    sim.Time
	report   []byte
}

func newBench(delay func() sim.Time) *bench {
	return &bench{Tracker: NewLearning(1, horizon, 33*ms), delay: delay, loseReport: func() bool { return false }}
}

func (b *bench) run(span sim.Time, sending bool) {
	for end := b.now + span; b.now < end; b.now += ms {
		slices.SortStableFunc(b.flying, func(x, y flight) int { return cmp.Compare(x.lands, y.lands) })
		for ; len(b.flying) > 0 && b.flying[0].lands <= b.now; b.flying = b.flying[1:] {
			if f := b.flying[0]; f.report != nil {
				b.Hear(f.report, b.now)
			} else {
				b.reporter.Arrived(f.sequence, f.lands, f.heard)
			}
		}
		if sending && b.now%spacing == 0 {
			b.Sent(0, 100, video.RadioOutlook{}, b.now, b.now+horizon)
			delay := b.delay()
			if delay != sim.Never {
				b.flying = append(b.flying, flight{lands: b.now + delay, sequence: uint64(len(b.delays)), heard: b.Heard()})
			}
			b.delays = append(b.delays, delay)
		}
		if b.now%(16*ms) == 0 {
			if report := b.reporter.Append(nil, b.now); !b.loseReport() {
				b.flying = append(b.flying, flight{lands: b.now + way, report: report})
			}
		}
	}
	b.Refresh(b.now)
}

func (b *bench) outlook(sequence int) (Outlook, bool) {
	return b.Outlook(uint64(sequence), sim.Time(sequence)*spacing+horizon)
}

func (b *bench) missing(slack sim.Time) float64 { return b.Classes[0].Missing.At(slack) }

func lossy(r *rand.Rand, rate float64, delay func() sim.Time) func() sim.Time {
	return func() sim.Time {
		if r.Float64() < rate {
			return sim.Never
		}
		return delay()
	}
}

func steady() sim.Time { return 20 * ms }

func TestEveryFateIsLearnedThoughReportsAreLost(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	b := newBench(lossy(r, 0.2, func() sim.Time { return ms * sim.Time(10+r.IntN(200)) }))
	b.loseReport = func() bool { return r.Float64() < 0.6 }
	b.run(2*sim.Second, true)
	b.delay = func() sim.Time { return sim.Never } // no later packet reveals these
	b.run(20*ms, true)
	b.run(sim.Second, false)
	for sequence, delay := range b.delays {
		want := Outlook{Final: true}
		if delay > horizon {
			want = Outlook{Miss: 1, Overdue: true, Final: true}
		}
		if got, _ := b.outlook(sequence); got != want {
			t.Fatalf("packet %d took %v: got %+v, want %+v", sequence, delay, got, want)
		}
	}
}

func TestALossAtTheEndOfABurstIsNoticedInTimeToRepeat(t *testing.T) {
	b := newBench(lossy(rand.New(rand.NewPCG(1, 2)), 0.05, steady))
	b.run(sim.Second, true)
	b.delay = func() sim.Time { return sim.Never }
	b.run(ms, true)
	last := len(b.delays) - 1
	if got, _ := b.outlook(last); got.Overdue || got.Miss > 0.1 {
		t.Errorf("as it leaves: %+v", got)
	}
	b.run(steady()+16*ms+way+2*ms, false)
	if got, _ := b.outlook(last); !got.Overdue {
		t.Errorf("one round trip later: %+v", got)
	}
}

func TestSilenceOnTheWayBackIsNotTakenForLoss(t *testing.T) {
	b := newBench(steady)
	b.run(sim.Second, true)
	b.loseReport = func() bool { return true }
	b.run(2*sim.Second, true) // more arrivals than one report holds
	b.loseReport = func() bool { return false }
	b.run(100*ms, true)
	for sequence := range b.delays {
		if got, _ := b.outlook(sequence); got.Miss > 0.01 || got.Overdue {
			t.Fatalf("packet %d arrived, but its outlook is %+v", sequence, got)
		}
	}
}

func TestLearnsLossAndDelayWithoutBias(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 3))
	jitter := links.Gamma{Shape: 2, Scale: 20 * ms}
	b := newBench(lossy(r, 0.1, func() sim.Time { return 20*ms + jitter.Draw(r) }))
	b.run(2*sim.Second, true)
	slacks := []sim.Time{30 * ms, 60 * ms, 100 * ms, horizon}
	means := make([]float64, len(slacks))
	const looks = 600
	for range looks {
		b.run(100*ms, true)
		for i, slack := range slacks {
			means[i] += b.missing(slack) / looks
		}
	}
	for i, slack := range slacks {
		x := float64(slack-20*ms) / float64(20*ms)
		if want := 0.1 + 0.9*math.Exp(-x)*(1+x); !(math.Abs(means[i]-want) <= 0.015) {
			t.Errorf("after %v: learned %.3f missing, truly %.3f", slack, means[i], want)
		}
	}
}

func TestFollowsCongestionAsItComesAndGoes(t *testing.T) {
	b := newBench(steady)
	b.run(3*sim.Second, true)
	if got := b.missing(horizon); got != 0 {
		t.Errorf("on a clear path: %v missing", got)
	}
	b.delay = func() sim.Time { return 400 * ms }
	b.run(150*ms, true)
	if got := b.missing(horizon); got < 0.8 {
		t.Errorf("before any delayed packet is even due: %v missing", got)
	}
	b.run(sim.Second, true)
	b.delay = steady
	b.run(150*ms, true)
	if got := b.missing(horizon); got > 0.05 {
		t.Errorf("after the queue has gone: %v missing", got)
	}
}

func TestGivenCurveAddsUpTheRoute(t *testing.T) {
	// Gamma delays of one scale add up to another, here of shape 3.
	hop := func(shape, lossRate float64) *links.Config {
		return &links.Config{Rate: sim.Mbps, Channel: links.Channel{Delay: sim.Second}, Services: map[links.DSCP]links.Channel{
			46: {Delay: 10 * ms, Jitter: links.Gamma{Shape: shape, Scale: 15 * ms}, Loss: loss.Bernoulli{Rate: lossRate}},
		}}
	}
	tracker := NewGiven([]*links.Config{hop(1, 0.1), hop(2, 0.2)}, []links.DSCP{46}, horizon)
	tracker.Refresh(0)
	if transit := tracker.Classes[0].Transit; transit != sim.Mbps/2 {
		t.Errorf("transit rate %v, want half of each link's", transit)
	}
	curve := tracker.Classes[0].Missing
	for i, got := range curve.Values {
		x := max(0, float64(sim.Time(i)*curve.Step()-20*ms)/float64(15*ms))
		if want := 1 - 0.9*0.8*(1-math.Exp(-x)*(1+x+x*x/2)); !(math.Abs(got-want) <= 1e-3) {
			t.Fatalf("step %d: %v, want %v", i, got, want)
		}
	}
}

func TestGivenKnowledgeOfAReplay(t *testing.T) {
	const lost = sim.Never
	delays := []sim.Time{30 * ms, lost, lost, lost, 71 * ms, 30 * ms, 43 * ms, 52 * ms, 30 * ms, 52 * ms}
	route := []*links.Config{{Rate: sim.Mbps, Channel: links.Channel{Delay: 10 * ms, Replay: loss.NewRecording(delays)}}}
	tracker := NewGiven(route, []links.DSCP{0}, horizon)
	tracker.Refresh(0)
	class := tracker.Classes[0]
	// A two-state chain that loses 30% in bursts of 3 enters one after 1 in 7 arrivals.
	if want := 1 - 1.0/3 - 1.0/7; !(math.Abs(class.Correlation-want) <= 1e-9) || class.Floor != 40*ms {
		t.Errorf("correlation %v and floor %v, want %v and 40ms", class.Correlation, class.Floor, want)
	}
	for i, got := range class.Missing.Values {
		want := 0.0
		for _, delay := range delays {
			if 10*ms+delay > sim.Time(i)*class.Missing.Step() {
				want += 0.1
			}
		}
		if !(math.Abs(got-want) <= 1e-9) {
			t.Fatalf("step %d: %v, want %v", i, got, want)
		}
	}
}

func TestLearnsHowBurstyLossIs(t *testing.T) {
	for _, burst := range []float64{1 / 0.9, 4} { // the first is what independent losses give
		r, losing := rand.New(rand.NewPCG(1, 4)), false
		b := newBench(func() sim.Time {
			if losing = r.Float64() < map[bool]float64{true: 1 - 1/burst, false: 1 / burst / 9}[losing]; losing {
				return sim.Never
			}
			return steady()
		})
		b.run(4*sim.Second, true)
		const looks = 600
		var loss, correlation float64
		for range looks {
			b.run(100*ms, true)
			loss, correlation = loss+b.missing(horizon)/looks, correlation+b.Classes[0].Correlation/looks
		}
		if want := 1 - 1/(burst*0.9); !(math.Abs(loss-0.1) <= 0.02) || !(math.Abs(correlation-want) <= 0.05) {
			t.Errorf("bursts of %.1f: learned a loss of %.3f and a correlation of %.2f, want 0.1 and %.2f", burst, loss, correlation, want)
		}
	}
}

// An ordered transport delivers all that a stall has held up at one instant.
func TestEveryArrivalOfAFloodIsReported(t *testing.T) {
	const packets, at = 3*mostArrivals + 10, sim.Second
	var reporter Reporter
	tracker := NewLearning(1, 2*sim.Second, 33*sim.Millisecond)
	for range packets {
		tracker.Sent(0, 100, video.RadioOutlook{}, 0, 2*sim.Second)
	}
	for sequence := range uint64(packets) {
		if reporter.Arrived(sequence, at, 0) {
			tracker.Hear(reporter.Append(nil, at), at)
		}
		if size := reporter.Size(); size > reportHeader+mostArrivals*arrivalSize {
			t.Fatalf("a report has grown to %v", size)
		}
	}
	tracker.Hear(reporter.Append(nil, at+sim.Millisecond), at+sim.Millisecond)
	for sequence := range uint64(packets) {
		if outlook, _ := tracker.Outlook(sequence, 2*sim.Second); outlook != (Outlook{Final: true}) || tracker.find(sequence).arrived != at {
			t.Fatalf("packet %d is not acknowledged: %+v", sequence, outlook)
		}
	}
}
