package scenarios_test

import (
	"bytes"
	"encoding/csv"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

func TestDumbbellGivesTheCountsOfNS2(t *testing.T) {
	t.Parallel()
	c := &mustRun(t, "dumbbell", scenarios.Options{}, scenarios.RunOptions{}).Cases[0]
	for metric, want := range map[string]float64{"sent": 787_500, "on_time": 750_084, "dropped_queue": 37_416} {
		total := 0.0
		for _, flow := range c.Flows {
			total += flowMean(t, c, flow.Name, metric)
		}
		if !(math.Abs(total-want) <= 0.001*787_500) {
			t.Errorf("%s is %v, want %v", metric, total, want)
		}
	}
}

func TestARunThatIsShortAgainstItsQueueIsPointedOut(t *testing.T) {
	t.Parallel()
	// The queue of 100 packets holds 0.8 s, which drains after the end.
	path := filepath.Join(t.TempDir(), "full.toml")
	must(t, os.WriteFile(path, []byte(`duration = "2s"
		nodes = { a = "host", b = "host" }
		links.neck = { from = "a", to = "b", rate = "1Mbps", delay = "1ms" }
		flows.load = { kind = "cbr", from = "a", to = "b", rate = "2Mbps", size = "1000B" }`), 0o666))
	for setting, inflated := range map[string]bool{"duration=2s": true, "duration=20s": false, "warmup=1s": false} {
		var warnings string
		summary := mustRun(t, path, scenarios.Options{Set: []string{setting}}, scenarios.RunOptions{Warn: func(message string) { warnings += message }})
		kbps := flowMean(t, &summary.Cases[0], "load", "throughput_kbps")
		if kbps > 1100 != inflated || strings.Contains(warnings, "can exceed the link's rate") != inflated {
			t.Errorf("with %s, %v kbit/s came with the warnings %q", setting, kbps, warnings)
		}
	}
	out, warnings := t.TempDir(), ""
	mustRun(t, path, scenarios.Options{}, scenarios.RunOptions{Out: out, Shard: storeOnly})
	_, _, err := scenarios.Merge(t.Context(), []string{out}, scenarios.MergeOptions{Warn: func(message string) { warnings += message }})
	if must(t, err); !strings.Contains(warnings, "only 2s is measured") {
		t.Errorf("a merge gives the warnings %q", warnings)
	}
}

func TestFilesAreIdenticalAtAnyNumberOfJobs(t *testing.T) {
	t.Parallel()
	write := func(jobs int, options scenarios.Options) map[string][]byte {
		out := t.TempDir()
		mustRun(t, chain, options, scenarios.RunOptions{Jobs: jobs, Out: out, Keep: []string{"frames", "packets", "video", "bitstream", "pcap"}})
		return readTree(t, out)
	}
	alone := write(1, scenarios.Options{})
	if want := 6*2*4 + 4; len(alone) < want {
		t.Fatalf("only %v", slices.Sorted(maps.Keys(alone)))
	}
	for _, jobs := range []int{2, 7} {
		if !maps.EqualFunc(alone, write(jobs, scenarios.Options{}), bytes.Equal) {
			t.Errorf("the files differ at %d jobs", jobs)
		}
	}
	const first, second = "runs/single_rate=5pct/1/packets.csv", "runs/single_rate=5pct/2/packets.csv"
	reseeded := write(2, scenarios.Options{Runs: 1, Seed: new(uint64(2)), Set: []string{"links.path.loss.rate=5%"}})[first]
	if len(reseeded) == 0 || bytes.Equal(alone[first], alone[second]) || bytes.Equal(alone[first], reseeded) {
		t.Error("another run or another seed met the same luck")
	}
}

func frameCosts(t *testing.T, path string) (costs []float64) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		cost, err := strconv.ParseFloat(row[slices.Index(rows[0], "cost")], 64)
		if err != nil {
			t.Fatal(err)
		}
		costs = append(costs, cost)
	}
	return costs
}

func TestMatchesFormAChain(t *testing.T) {
	t.Parallel()
	out := t.TempDir()
	summary := mustRun(t, chain, scenarios.Options{Runs: 1, Set: []string{"links.path.loss.rate=20%"}}, scenarios.RunOptions{Out: out, Keep: []string{"frames"}})
	cheapest, matched := &summary.Cases[0], &summary.Cases[1]

	// Unmatched, it would buy the class that loses nothing, at five times the price.
	spent, allowed := 0.0, 0.0
	budgets := frameCosts(t, filepath.Join(out, "runs/single_rate=20pct/1/call.frames.csv"))
	for frame, cost := range frameCosts(t, filepath.Join(out, "runs/same-cost_rate=20pct/1/call.frames.csv")) {
		if spent, allowed = spent+cost, allowed+budgets[frame]; spent > allowed+1e-6 {
			t.Errorf("by frame %d it spent %v of %v", frame, spent, allowed)
		}
	}
	if spent <= allowed/2 {
		t.Errorf("it spent only %v of %v", spent, allowed)
	}

	saving := 1 - flowMean(t, cheapest, "call", "cost")/flowMean(t, matched, "call", "cost")
	if got := flowMean(t, cheapest, "call", "cost_saving"); got != saving {
		t.Errorf("cost_saving is %v, want %v", got, saving)
	}
	if _, err := matched.Flow("call", "cost_saving"); err == nil {
		t.Error("a match on cost claims a saving")
	}
}
