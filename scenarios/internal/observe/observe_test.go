package observe_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
	"github.com/vidsim/vidsim/scenarios/internal/observe"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

const hostile = "testdata/hostile.toml"

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// run returns the output folder.
func run(t testing.TB, scenario string, options scenarios.RunOptions) string {
	t.Helper()
	s := must(scenarios.Load(t.Context(), scenario, scenarios.Options{}))
	defer s.Close()
	options.Out = filepath.Join(t.TempDir(), "out")
	must(s.Run(t.Context(), options))
	return options.Out
}

func load(t testing.TB, scenario string, set ...string) *spec.Scenario {
	s := must(spec.Load(t.Context(), scenario, spec.Options{Set: set}))
	t.Cleanup(func() { s.Close() })
	return s
}

func ownCopy(c *spec.Case) *nodes.Simulation {
	simulation := c.Simulation
	simulation.Number, simulation.Flows = 1, slices.Clone(simulation.Flows)
	return &simulation
}

func TestAttachKeepsRecordersAndChangesNoResult(t *testing.T) {
	c := &load(t, hostile).Cases[0]
	watched := func(attach bool) (measured string, calls [3]int) {
		simulation := ownCopy(c)
		config := simulation.Flows[0].Application.(call.Config)
		config.Record.Frame = func(results.Frame) error { calls[0]++; return nil }
		config.Record.Shown = func(_, _ *picture.Picture) error { calls[1]++; return nil }
		simulation.WatchQueue = func(string) func(sim.Time, int) { return func(sim.Time, int) { calls[2]++ } }
		simulation.Flows[0].Application = config
		if attach {
			observe.New(1).Attach(simulation)
		}
		run := must(simulation.Run(t.Context()))
		return fmt.Sprint(run.Flows[0].Metrics, run.Flows[0].Deadlines, run.Flows[1], run.Links), calls
	}
	plain, plainCalls := watched(false)
	recorded, recordedCalls := watched(true)
	if recordedCalls != plainCalls || plainCalls[0] != 45 || plain != recorded {
		t.Errorf("with a recorder, %v calls and\n%v\nwithout, %v and\n%v", recordedCalls, recorded, plainCalls, plain)
	}
}

// An M/D/1 queue at load 0.8 holds 0.8²/(2·0.2) = 1.6 waiting packets on average.
func TestRecordedQueueAgreesWithTheory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "md1.toml")
	must(0, os.WriteFile(path, []byte(`
		duration = "500s"
		nodes = { a = "host", b = "host" }
		links.neck = { from = "a", to = "b", rate = "10Mbps", delay = "1ms", queue = { kind = "droptail", limit = 1000 } }
		flows.load = { kind = "poisson", from = "a", to = "b", rate = "8Mbps", size = "1000B" }`), 0o600))
	simulation := ownCopy(&load(t, path).Cases[0])
	recorder := observe.New(1).Attach(simulation)
	must(simulation.Run(t.Context()))

	var stored struct{ Queues []struct{ Mean []float64 } }
	must(0, json.Unmarshal(bytes.Split(must(recorder.Bytes()), []byte("\n"))[1], &stored))
	mean := 0.0
	for _, step := range stored.Queues[0].Mean {
		mean += step / float64(len(stored.Queues[0].Mean))
	}
	if !(math.Abs(mean-1.6) <= 0.08) {
		t.Errorf("%v packets waited on average", mean)
	}
}

func TestReportIsTheSameAtAnyNumberOfJobs(t *testing.T) {
	one, two := os.DirFS(run(t, hostile, scenarios.RunOptions{Jobs: 1})), os.DirFS(run(t, hostile, scenarios.RunOptions{Jobs: 2}))
	charts := must(fs.Glob(one, "charts/*"))
	if len(charts) < 20 {
		t.Fatalf("the charts are %v", charts)
	}
	for _, name := range append(charts, "report.html") {
		if !bytes.Equal(must(fs.ReadFile(one, name)), must(fs.ReadFile(two, name))) {
			t.Errorf("%s differs", name)
		}
	}
}
