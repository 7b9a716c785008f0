package campaign

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/queue"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/traffic"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/sim"
)

// A spyQueue is a drop-tail queue that calls a function as each run builds it.
type spyQueue func()

func (spy spyQueue) NewQueue(port links.Port) links.Queue {
	spy()
	return queue.DropTail{Packets: 5}.NewQueue(port)
}

// spied returns a scenario of three runs of two cases. With one job, it calls
// the function as the n-th run of the second case starts.
func spied(t *testing.T, n int, do func()) *spec.Scenario {
	started := 0
	spies := []spyQueue{func() {}, func() {
		if started++; started == n {
			do()
		}
	}}
	scenario := &spec.Scenario{Name: "spied", Runs: 3, Resolved: []byte("# spied\n")}
	for i, variant := range []string{"steady", "shaky"} {
		topology, err := nodes.NewTopology([]nodes.Node{{Name: "a"}, {Name: "b"}},
			[]nodes.Link{{Name: "path", From: "a", To: "b", Forward: links.Config{Rate: sim.Mbps, Queue: spies[i]}}})
		if err != nil {
			t.Fatal(err)
		}
		scenario.Cases = append(scenario.Cases, spec.Case{Variant: variant, Baseline: i - 1, Simulation: nodes.Simulation{
			Topology: topology, Duration: sim.Second, Seed: 42,
			Flows: []nodes.Flow{{Name: "load", From: "a", To: "b", Stop: sim.Never,
				Application: traffic.Poisson{Packets: traffic.Packets{Rate: sim.Mbps, Size: 1000}}}},
		}})
	}
	return scenario
}

func keeping(out string) Options { return Options{Jobs: 1, Out: out, Keep: []string{"packets"}} }

func checkKept(t *testing.T, out string, want ...string) {
	t.Helper()
	got, _ := fs.Glob(os.DirFS(filepath.Join(out, "runs")), "*/*")
	if !slices.Equal(got, want) {
		t.Errorf("kept %v, want %v", got, want)
	}
}

func read(t *testing.T, out, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(out, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestAPanicCostsOneRun(t *testing.T) {
	out := t.TempDir()
	summary, err := Run(t.Context(), spied(t, 2, func() { _ = []int{}[len(out)] }), keeping(out))
	want := regexp.MustCompile(`^case "shaky", run 2, seed 42: fault in vidsim at campaign/campaign_test.go:\d+: runtime error: index out of range.*\n1 of 6 runs failed[^\n]*$`)
	if err == nil || !want.MatchString(err.Error()) {
		t.Fatalf("got %v", err)
	}
	sent, err := summary.Cases[1].Flow("load", "sent")
	if err != nil || summary.Cases[0].Runs != 3 || summary.Cases[1].Runs != 2 || sent.Difference.Runs != 2 || sent.Difference.CI95 != 0 {
		t.Errorf("%v: %+v", err, summary)
	}
	if runs := read(t, out, runsCSV); strings.Contains(runs, "shaky,2,") || !strings.Contains(runs, "shaky,3,") {
		t.Errorf("runs.csv holds\n%s", runs)
	}
	checkKept(t, out, "shaky/1", "shaky/3", "steady/1", "steady/2", "steady/3")
}

func TestAnInterruptionKeepsWhatHasFinished(t *testing.T) {
	out := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	summary, err := Run(ctx, spied(t, 2, cancel), keeping(out))
	if !errors.Is(err, context.Canceled) || err.Error() != "interrupted after 3 of 6 runs; those that finished are in "+out+", and the same command will do the rest" {
		t.Fatalf("got %v", err)
	}
	stored := read(t, out, summaryJSON)
	if summary.Cases[0].Runs != 2 || summary.Cases[1].Runs != 1 || !strings.Contains(stored, `"runs": 2`) {
		t.Errorf("summary.json holds\n%s", stored)
	}
	checkKept(t, out, "shaky/1", "steady/1", "steady/2")

	summary, err = Run(ctx, spied(t, 0, nil), keeping(out))
	if summary != nil || err == nil || !strings.Contains(err.Error(), "still holds the results of an earlier command") || read(t, out, summaryJSON) != stored {
		t.Errorf("an interruption before any run gave %v, %v", summary, err)
	}
}

func TestBadOptionsAreFoundBeforeAnyRun(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	for want, options := range map[string]Options{
		"cannot write results to":     {Out: filepath.Join(file, "out")},
		`cannot keep "all"`:           {Out: t.TempDir(), Keep: []string{"packets", "all"}},
		"no shard 4 of 3":             {Out: t.TempDir(), Shard: Shard{4, 3}},
		"has no video or stream flow": {Out: t.TempDir(), Keep: []string{"frames"}},
		"needs an output folder":      {Keep: []string{"packets"}},
		"number of jobs cannot be -":  {Jobs: -1},
	} {
		_, err := Run(t.Context(), spied(t, 1, func() { t.Error("a run started") }), options)
		if _, ok := errors.AsType[OptionError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAMeanOverSomeRunsIsPointedOut(t *testing.T) {
	scenario := spied(t, 0, nil)
	// A run of 8 ms sends nothing, and so has no delay, about one time in three.
	scenario.Runs, scenario.Cases[0].Simulation.Duration = 30, 8*sim.Millisecond
	var warning string
	_, err := Run(t.Context(), scenario, Options{Jobs: 1, Warn: func(message string) { warning += message }})
	if err != nil || !strings.HasPrefix(warning, `delay_mean_ms of "load" in case "steady" is defined in only`) {
		t.Errorf("error %v, warning %q", err, warning)
	}
}
