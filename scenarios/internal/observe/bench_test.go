//go:build unix

package observe_test

import (
	"io"
	"syscall"
	"testing"
	"time"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report"
	"github.com/vidsim/vidsim/scenarios/internal/campaign"
	"github.com/vidsim/vidsim/scenarios/internal/observe"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/video/picture"
)

// processorTime is what a busy machine stretches least.
func processorTime(do func()) time.Duration {
	used := func() time.Duration {
		var usage syscall.Rusage
		must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	start := used()
	do()
	return used() - start
}

type countingFile struct{ size *int }

func (f countingFile) Write(p []byte) (int, error) { *f.size += len(p); return len(p), nil }
func (countingFile) Close() error                  { return nil }

// recordedRun also returns the time spent on pictures, which is all but the whole cost of recording.
func recordedRun(b *testing.B, o *observe.Observer, c *spec.Case) (run results.Run, stored []byte, spent time.Duration) {
	simulation := ownCopy(c)
	recorder := o.Attach(simulation)
	config := simulation.Flows[0].Application.(call.Config)
	record := config.Record.Shown
	config.Record.Shown = func(p, source *picture.Picture) (err error) {
		spent += processorTime(func() { err = record(p, source) })
		return err
	}
	simulation.Flows[0].Application = config
	run = must(simulation.Run(b.Context()))
	spent += processorTime(func() { stored = must(recorder.Bytes()) })
	return run, stored, spent
}

// BenchmarkDemoReport sets the report's cost beside that of the demo's runs, of which it does only the first.
func BenchmarkDemoReport(b *testing.B) {
	s := load(b, "diffserv-vs-best-effort")
	for i := range s.Cases {
		must(ownCopy(&s.Cases[i]).Run(b.Context())) // the clip is drawn once for all runs
	}
	for b.Loop() {
		round, stored := make([]*results.Run, len(s.Cases)), make([][]byte, len(s.Cases))
		observer := observe.New(len(s.Cases))
		var recording time.Duration
		running := processorTime(func() {
			for i := range s.Cases {
				run, data, spent := recordedRun(b, observer, &s.Cases[i])
				round[i], stored[i], recording = &run, data, recording+spent
			}
		})
		tally, size := results.NewTally(s.Name, campaign.Cases(s)), 0
		tally.Add(round)
		in := report.Input{Summary: tally.Summary(), Scenario: s.Resolved, Recording: func(i int) ([]byte, error) { return stored[i], nil }}
		writing := processorTime(func() {
			must(0, report.Write(in, func(string) (io.WriteCloser, error) { return countingFile{&size}, nil }))
		})
		share := (recording + writing).Seconds() / ((running - recording).Seconds() * float64(s.Runs))
		b.ReportMetric(0, "ns/op")
		b.ReportMetric(recording.Seconds(), "record-cpu-s")
		b.ReportMetric(writing.Seconds(), "write-cpu-s")
		b.ReportMetric(100*share, "%-added")
		b.ReportMetric(float64(size)/1e6, "MB")
		if share >= 0.1 {
			b.Errorf("the target is to add under 10%%, but the report added %.1f%%", 100*share)
		}
	}
}
