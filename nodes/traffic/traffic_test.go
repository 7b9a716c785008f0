package traffic_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vidsim/vidsim/nodes/internal/wire"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

// everyMillisecond is the pace of the sources below.
var everyMillisecond = traffic.Packets{Rate: 8 * sim.Mbps, Size: 1000}

// sendTimes runs a source with no network: its packets arrive as they are sent.
func sendTimes(t *testing.T, source wire.Application, run int, start, stop sim.Time) (times []sim.Time) {
	t.Helper()
	network := &wire.Network{Engine: sim.NewEngine(1, run), Record: func(p results.Packet) error {
		times = append(times, p.Sent)
		return nil
	}}
	flow := &wire.Flow{Name: "flow", Engine: network.Engine, Start: start, Stop: stop, Forward: network.NewSocket("flow", nil, nil)}
	if _, err := source.Launch(flow); err != nil {
		t.Fatal(err)
	}
	if err := network.Engine.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	return times
}

func gapsMs(times []sim.Time) (gaps []float64) {
	for i := 1; i < len(times); i++ {
		gaps = append(gaps, (times[i] - times[i-1]).Milliseconds())
	}
	return gaps
}

func TestCBRDoesNotDrift(t *testing.T) {
	// A gap of 8/3 ms is no whole number of nanoseconds.
	times := sendTimes(t, traffic.CBR{Packets: traffic.Packets{Rate: 3 * sim.Mbps, Size: 1000}}, 1, sim.Second, 81*sim.Second)
	if len(times) != 30_000 {
		t.Fatalf("sent %d packets, want 30000", len(times))
	}
	if first, last := times[0], times[29_997]; first != sim.Second || last != 80_992*ms {
		t.Errorf("packet 0 left at %v and packet 29997 at %v", first, last)
	}
}

func TestPoissonGapsAreExponential(t *testing.T) {
	gaps := gapsMs(sendTimes(t, traffic.Poisson{Packets: everyMillisecond}, 1, 0, 100*sim.Second))
	slices.Sort(gaps)
	count, distance := float64(len(gaps)), 0.0
	for i, gap := range gaps {
		distance = max(distance, math.Abs(1-math.Exp(-gap)-(float64(i)+0.5)/count))
	}
	// 1.95 is the 0.1% point of the Kolmogorov-Smirnov test.
	if !(math.Abs(count-100_000) <= 4*math.Sqrt(100_000)) || distance > 1.95/math.Sqrt(count) {
		t.Errorf("%v gaps, at distance %v from the exponential distribution", count, distance)
	}
}

func TestOnOffKeepsItsMeanRateFromTheFirstMoment(t *testing.T) {
	for _, c := range []struct {
		on, off, span sim.Time
		shape         float64
	}{
		{30 * ms, 40 * ms, 300 * ms, 0},
		{300 * ms, 900 * ms, 20 * ms, 0}, // ends within the first period
		{ms / 5, ms / 2, 50 * ms, 0},     // most bursts are shorter than a gap
		{5 * ms, 45 * ms, 100 * ms, 1.2},
		{45 * ms, 5 * ms, 100 * ms, 1.5},
	} {
		counts := make([]float64, 2000)
		for run := range counts {
			counts[run] = float64(len(sendTimes(t, traffic.OnOff{Packets: everyMillisecond, On: c.on, Off: c.off, Shape: c.shape}, run, sim.Second, sim.Second+c.span)))
		}
		mean, deviation := stat.MeanStdDev(counts, nil)
		if want := c.span.Milliseconds() * float64(c.on) / float64(c.on+c.off); !(math.Abs(mean-want) <= 4*deviation/math.Sqrt(2000)) {
			t.Errorf("%+v sent %v packets a run, want %v", c, mean, want)
		}
	}
}

func TestOnOffPeriodsHaveTheirMeans(t *testing.T) {
	const span = 1000 * sim.Second
	gaps := gapsMs(sendTimes(t, traffic.OnOff{Packets: everyMillisecond, On: 100 * ms, Off: 400 * ms}, 1, 0, span))
	var silences []float64
	for _, gap := range gaps {
		if gap < 1 {
			t.Fatalf("a gap of %v ms exceeds the rate", gap)
		} else if gap > 1 {
			silences = append(silences, gap-1)
		}
	}
	off, deviation := stat.MeanStdDev(silences, nil)
	on := float64(len(gaps)) / float64(len(silences))
	// There are some 2000 periods, so four standard errors are 9%, and 13% for the deviation.
	if !(math.Abs(on/100-1) <= 0.09) || !(math.Abs(off/400-1) <= 0.09) || !(math.Abs(deviation/400-1) <= 0.13) {
		t.Errorf("on for %v ms, and off for %v ms with deviation %v", on, off, deviation)
	}
}

func TestParetoSilencesFollowTheirDistribution(t *testing.T) {
	source := traffic.OnOff{Packets: everyMillisecond, On: 6 * ms, Off: 60 * ms, Shape: 1.5}
	var silences []float64
	for _, gap := range gapsMs(sendTimes(t, source, 1, 0, 1000*sim.Second)) {
		if gap > 1 {
			silences = append(silences, gap-1)
		}
	}
	slices.Sort(silences)
	want := distuv.Pareto{Xm: 20, Alpha: 1.5} // whose mean is 60
	count, distance := float64(len(silences)), 0.0
	for i, silence := range silences {
		distance = max(distance, math.Abs(want.CDF(silence)-(float64(i)+0.5)/count))
	}
	if count < 5000 || distance > 1.95/math.Sqrt(count) {
		t.Errorf("%v silences, at distance %v from the Pareto distribution", count, distance)
	}
}
