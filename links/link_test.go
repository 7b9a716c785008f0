package links_test

import (
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/loss"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/sim"
)

func TestABurstOverTwoLinksAsWorkedOnPaper(t *testing.T) {
	r := newRig(0, 100*ms,
		links.Config{Rate: sim.Mbps, Queue: queue.DropTail{Packets: 2}, Channel: links.Channel{Delay: 10 * ms}},
		links.Config{Rate: 500 * sim.Kbps, Queue: queue.DropTail{Packets: 2}, Channel: links.Channel{Delay: 1 * ms}})
	for range 4 {
		r.send(0, links.BestEffort)
	}
	r.run(t)
	// One is sent and two wait. They reach the second link at 18, 26 and 34 ms, and take 16 ms each there.
	if want := map[uint64]float64{0: 35, 1: 51, 2: 67}; !maps.Equal(r.delaysMs, want) {
		t.Errorf("delays %v, want %v", r.delaysMs, want)
	}
	if want := map[uint64]links.Reason{3: links.QueueFull}; !maps.Equal(r.drops, want) {
		t.Errorf("drops %v, want %v", r.drops, want)
	}
	for i, want := range []links.Stats{
		{Counts: links.Counts{Offered: 4}, Capacity: sim.Mbps, Utilisation: 0.24, MeanWaitMs: 8, MeanWaiting: 0.24, MostWaiting: 2},
		{Counts: links.Counts{Offered: 3}, Capacity: 500 * sim.Kbps, Utilisation: 0.48, MeanWaitMs: 8, MeanWaiting: 0.24, MostWaiting: 1},
	} {
		want.Drops[links.QueueFull] = want.Offered - 3
		if got := r.route[i].Stats(); got != want {
			t.Errorf("link %d measured %+v, want %+v", i, got, want)
		}
	}
}

func TestStatsLeaveOutTheWarmUpAndTheDrain(t *testing.T) {
	r := newRig(10*ms, 30*ms, links.Config{Rate: sim.Mbps, Queue: queue.DropTail{Packets: 1}})
	// Busy from 0 to 16 ms and from 26 to 42 ms, of which 6 + 4 ms are measured.
	for _, at := range []sim.Time{0, 0, 0, 26 * ms, 28 * ms} {
		r.send(at, links.BestEffort)
	}
	r.run(t)
	want := links.Stats{Counts: links.Counts{Offered: 2}, Capacity: sim.Mbps, Utilisation: 0.5, MeanWaitMs: 3, MeanWaiting: 0.1, MostWaiting: 1}
	if got := r.route[0].Stats(); got != want {
		t.Errorf("measured %+v, want %+v", got, want)
	}
}

const packetsPerClass = 20_000

// sendSpaced sends the classes in turn, too far apart to wait for each other on a fast link.
func sendSpaced(t *testing.T, config links.Config, classes ...links.DSCP) *rig {
	config.Rate, config.Queue = 8000*sim.Gbps, queue.DropTail{Packets: 1}
	r := newRig(0, sim.Never, config)
	for i := range packetsPerClass * len(classes) {
		r.send(sim.Time(i)*ms, classes[i%len(classes)])
	}
	r.run(t)
	return r
}

func contract(delay, scale sim.Time, lossRate float64) links.Channel {
	return links.Channel{Delay: delay, Jitter: links.Gamma{Shape: 2, Scale: scale}, Loss: loss.Bernoulli{Rate: lossRate}}
}

func TestEachClassGetsItsContract(t *testing.T) {
	config := links.Config{
		Channel:  contract(5*ms, 1*ms, 0.5),
		Services: map[links.DSCP]links.Channel{10: contract(40*ms, 40*ms, 0.2), 46: contract(10*ms, 10*ms, 0.01)},
	}
	r := sendSpaced(t, config, 10, 46, 18)
	for i, want := range []struct{ shift, scale, loss float64 }{{40, 40, 0.2}, {10, 10, 0.01}, {5, 1, 0.5}} {
		var delays []float64
		for n := range packetsPerClass {
			if delay, arrived := r.delaysMs[uint64(3*n+i)]; arrived {
				delays = append(delays, delay)
			}
		}
		count := float64(len(delays))
		mean, deviation := stat.MeanStdDev(delays, nil)
		wantDeviation := math.Sqrt2 * want.scale
		if lost := 1 - count/packetsPerClass; !(math.Abs(lost-want.loss) <= 4*math.Sqrt(want.loss*(1-want.loss)/packetsPerClass)) {
			t.Errorf("class %d lost %v, want %v", i, lost, want.loss)
		}
		if !(math.Abs(mean-want.shift-2*want.scale) <= 4*wantDeviation/math.Sqrt(count)) ||
			!(math.Abs(deviation/wantDeviation-1) <= 0.05) || slices.Min(delays) < want.shift {
			t.Errorf("class %d has delays from %v, of mean %v and deviation %v; want %+v", i, slices.Min(delays), mean, deviation, want)
		}
	}
	if got := r.route[0].Stats().Drops[links.ChannelLoss]; got != int64(len(r.drops)) {
		t.Errorf("the link counted %d losses of %d", got, len(r.drops))
	}
}

func TestMoreLossLeavesTheSurvivorsAsTheyWere(t *testing.T) {
	light := sendSpaced(t, links.Config{Channel: contract(ms, ms, 0.1)}, links.BestEffort)
	heavy := sendSpaced(t, links.Config{Channel: contract(ms, ms, 0.3)}, links.BestEffort)
	if len(heavy.delaysMs) < packetsPerClass/2 {
		t.Fatalf("only %d arrived", len(heavy.delaysMs))
	}
	for n, delay := range heavy.delaysMs {
		if light.delaysMs[n] != delay {
			t.Fatalf("packet %d took %v ms under heavy loss and %v under light", n, delay, light.delaysMs[n])
		}
	}
}
