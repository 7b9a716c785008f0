package validation

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

// A callPacket is one that the flow named "call" sent forward.
type callPacket struct {
	class, fate     string
	kilobits        float64
	sentMs, delayMs float64
}

// callPackets runs a scenario, and returns the packets of each run.
func callPackets(t *testing.T, scenario string, load scenarios.Options) (runs [][]callPacket) {
	t.Helper()
	out := t.TempDir()
	run(t, scenario, load, scenarios.RunOptions{Out: out, Keep: []string{"packets"}})
	paths, _ := filepath.Glob(filepath.Join(out, "runs", "default", "*", "packets.csv"))
	if len(paths) == 0 {
		t.Fatal("no packets were kept")
	}
	for _, path := range paths {
		runs = append(runs, readCallPackets(t, path))
	}
	return runs
}

func readCallPackets(t *testing.T, path string) (packets []callPacket) {
	t.Helper()
	for _, r := range readSheet(t, path) {
		if r["flow"] == "call" && r["kind"] != "report" {
			packets = append(packets, callPacket{
				class: r["class"], fate: r["fate"], kilobits: r.decimal(t, "bytes") * 8 / 1000,
				sentMs: r.decimal(t, "sent_ms"), delayMs: r.decimal(t, "ended_ms") - r.decimal(t, "sent_ms"),
			})
		}
	}
	return packets
}

func TestNADAFillsAChangingLinkWithAShortQueue(t *testing.T) {
	t.Parallel()
	packets := callPackets(t, "rfc8867-5.1", scenarios.Options{})[0]
	for i, phase := range []struct{ fromMs, toMs, openKbps float64 }{
		{0, 100_000, (40*1000 + 20*1500 + 20*600 + 20*1000) / 100},
		{0, 40_000, 1000}, {40_000, 60_000, 1500}, {60_000, 80_000, 600}, {80_000, 100_000, 1000},
	} {
		var kilobits float64
		var queueMs []float64
		for _, p := range packets {
			if p.sentMs >= phase.fromMs && p.sentMs < phase.toMs && p.fate == "on_time" {
				// Transmission counts as queueing here, which errs on the safe side.
				kilobits, queueMs = kilobits+p.kilobits, append(queueMs, p.delayMs-50)
			}
		}
		slices.Sort(queueMs)
		use, median := kilobits/(phase.openKbps*(phase.toMs-phase.fromMs)/1000), queueMs[len(queueMs)/2]
		t.Logf("%+v: %.1f%% used, with a median queue of %.1f ms", phase, 100*use, median)
		// The target for use is of the whole run. Recovery from the drop at 60 s takes most of that phase.
		if i == 0 && use < 0.8 || median >= 50 {
			t.Error("want at least 80%, and under 50 ms")
		}
	}
}

func TestALearningSenderBuysPriorityOnlyWhileItHelps(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		budget       string
		runs         int
		paysAtMostMs float64
	}{
		// The queue takes 0.4 s to drain. With a budget, paying can last nearly as long as the sender's 4 s of memory.
		{budget: "180", runs: 2, paysAtMostMs: 4000},
		{budget: "none", runs: 1, paysAtMostMs: 2000},
	} {
		load := scenarios.Options{Runs: c.runs, Set: []string{"flows.call.budget=" + c.budget}}
		for _, packets := range callPackets(t, "testdata/congestion-episode.toml", load) {
			from, until, onTime := reaction(packets, 4000, 8000)
			t.Logf("budget %s: pays from %.0f ms after the load starts until %.0f ms after it stops; %.1f%% on time", c.budget, from, until, 100*onTime)
			// In best effort, next to nothing would be on time.
			if from < 0 || from > 1000 || !(onTime > 0.9) {
				t.Error("it should have moved to the better class within a second")
			}
			if until > c.paysAtMostMs {
				t.Errorf("it should have stopped paying within %.0f ms", c.paysAtMostMs)
			}
		}
	}
}

// reaction returns when the sender first paid, from the start of a load, and
// last paid, from its end; and the share of bits on time after the load's first second.
func reaction(packets []callPacket, loadFromMs, loadToMs float64) (fromMs, untilMs, onTime float64) {
	firstPaid, lastPaid := math.Inf(1), math.Inf(-1)
	var sent, arrived float64
	for _, p := range packets {
		if p.class == "premium" {
			firstPaid, lastPaid = min(firstPaid, p.sentMs), max(lastPaid, p.sentMs)
		}
		if p.sentMs >= loadFromMs+1000 && p.sentMs < loadToMs {
			if sent += p.kilobits; p.fate == "on_time" {
				arrived += p.kilobits
			}
		}
	}
	return firstPaid - loadFromMs, lastPaid - loadToMs, arrived / sent
}
