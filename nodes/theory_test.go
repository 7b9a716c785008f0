package nodes_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/sim"
)

// These tests send 1000-byte packets over a link of 1 Mbit/s.
const serviceMs = 8.0

func poisson(load float64, class links.DSCP) nodes.Application {
	return traffic.Poisson{Packets: traffic.Packets{Rate: sim.Rate(load) * sim.Mbps, Size: 1000, Class: class}}
}

func tenRuns(t *testing.T, model links.QueueModel, applications ...nodes.Application) (runs []results.Run) {
	s := overOneLink(t, links.Config{Rate: sim.Mbps, Queue: model}, 2100*sim.Second, applications...)
	s.Warmup = 100 * sim.Second
	for s.Number = 1; s.Number <= 10; s.Number++ {
		runs = append(runs, run(t, s))
	}
	return runs
}

// checkMean allows four standard errors, which must themselves be within a share of the value.
func checkMean(t *testing.T, what string, runs []results.Run, measure func(results.Run) float64, want, precision float64) {
	t.Helper()
	var values []float64
	for _, r := range runs {
		values = append(values, measure(r))
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	allowed := 4 * deviation / math.Sqrt(float64(len(values)))
	t.Logf("%s: %.3f, deviation %.3f, theory %.3f", what, mean, deviation, want)
	if !(math.Abs(mean-want) <= allowed && allowed <= precision*want) {
		t.Errorf("%s is %v ± %v, want %v", what, mean, allowed, want)
	}
}

func waitOf(flow int) func(results.Run) float64 {
	return func(r results.Run) float64 { return value(r.Flows[flow], "delay_mean_ms") - serviceMs }
}

// Ten waiting places and the packet in service make K = 11. With K = 10, the
// loss at load 0.9 would be 1.663% and the waits 23.38 and 53.04 ms.
func TestDropTailIsMD1K(t *testing.T) {
	t.Parallel()
	for _, want := range []struct{ load, lossPercent, waitMs float64 }{{0.9, 1.315, 24.99}, {1.2, 16.96, 60.48}} {
		runs := tenRuns(t, queue.DropTail{Packets: 10}, poisson(want.load, links.BestEffort))
		checkMean(t, "loss %", runs, func(r results.Run) float64 {
			return 100 * value(r.Flows[0], "dropped_queue") / value(r.Flows[0], "sent")
		}, want.lossPercent, 0.1)
		checkMean(t, "the flow's wait", runs, waitOf(0), want.waitMs, 0.02)
		checkMean(t, "the link's wait", runs, func(r results.Run) float64 { return value(r.Links[0], "wait_mean_ms") }, want.waitMs, 0.02)
		checkMean(t, "utilisation", runs, func(r results.Run) float64 { return value(r.Links[0], "utilisation") }, want.load*(1-want.lossPercent/100), 0.01)
	}
}

func TestPriorityGivesCobhamsWaits(t *testing.T) {
	t.Parallel()
	const high, low = 0.3, 0.6
	const residualMs = (high + low) * serviceMs / 2
	runs := tenRuns(t, twoBands(1000), poisson(high, premium), poisson(low, links.BestEffort))
	checkMean(t, "the high class's wait", runs, waitOf(0), residualMs/(1-high), 0.02)
	checkMean(t, "the low class's wait", runs, waitOf(1), residualMs/(1-high)/(1-high-low), 0.08)
}
