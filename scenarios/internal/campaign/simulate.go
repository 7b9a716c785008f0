package campaign

import (
	"context"
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/video"
)

// simulate does one job and stores it. Only a run that finishes leaves files.
func (c *campaign) simulate(ctx context.Context, j job) outcome {
	if c.out == nil {
		return simulateCase(ctx, &c.runnable[j.caseIndex], j, new(keeper))
	}
	kept := &keeper{draft: c.out.store.Begin(c.out.id(j.caseIndex, j.number)), files: c.kept[j.caseIndex]}
	defer kept.draft.Discard()
	if isRecorded(j.number) {
		kept.observer = c.observer
	}
	o := simulateCase(ctx, &c.runnable[j.caseIndex], j, kept)
	err := kept.draft.Err()
	if o.err == nil {
		err = c.save(j, o, kept.draft)
	}
	if err != nil {
		return outcome{err: storageError{err}}
	}
	return o
}

func simulateCase(ctx context.Context, c *spec.Case, j job, kept *keeper) (o outcome) {
	defer func() {
		if cause := recover(); cause != nil {
			o = outcome{err: fault(cause)}
		}
	}()
	simulation := c.Simulation
	simulation.Number = j.number
	simulation.Flows = slices.Clone(simulation.Flows)
	if j.isMatched {
		o.spending = map[string][]video.Spending{}
	}
	for i := range simulation.Flows {
		if err := tie(&simulation.Flows[i], c.Match, j.matched, o.spending); err != nil {
			return outcome{err: err}
		}
	}
	if err := kept.attach(&simulation); err != nil {
		return outcome{err: err}
	}
	splits, err := attachSplits(ctx, c, &simulation)
	if err != nil {
		return outcome{err: err}
	}
	run, err := simulation.Run(ctx)
	if err == nil {
		err = kept.flush()
	}
	if err != nil {
		return outcome{err: err}
	}
	for i := range run.Flows {
		if metrics := splits[run.Flows[i].Name]; metrics != nil {
			run.Flows[i].Metrics = append(run.Flows[i].Metrics, metrics()...)
		}
	}
	if c.Match != nil && c.Match.On == call.MatchDistortion {
		addSavings(&run, j.matched)
	}
	o.run = &run
	return o
}

// attachSplits has each search set its flow's protection, and returns, by flow, what gives its metrics.
func attachSplits(ctx context.Context, c *spec.Case, s *nodes.Simulation) (metrics map[string]func() []results.Metric, err error) {
	metrics = map[string]func() []results.Metric{}
	for i, flow := range s.Flows {
		if search := c.Splits[flow.Name]; search != nil {
			if metrics[flow.Name], err = search.Attach(ctx, s, i); err != nil {
				return nil, fmt.Errorf("flow %q: %w", flow.Name, err)
			}
		}
	}
	return metrics, nil
}

// fault names the line that panicked, for the deferred function that recovered.
func fault(cause any) error {
	const belowPanic = 3 // Callers, fault and the deferred function
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(belowPanic, callers[:])])
	for {
		frame, more := frames.Next()
		if !more || !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Errorf("fault in vidsim at %s/%s:%d: %v", path.Base(path.Dir(frame.File)), path.Base(frame.File), frame.Line, cause)
		}
	}
}
