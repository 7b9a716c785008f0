// Package campaign runs every case of a scenario many times, in parallel, and
// writes the results. Each run is stored as it ends, and the results are made
// from the stored runs in order of their number. So they do not depend on which
// finished first or in which process, and memory does not grow with their number.
package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
	"github.com/vidsim/vidsim/scenarios/internal/observe"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
	"github.com/vidsim/vidsim/sim"
)

// Options are those of scenarios.RunOptions, which describes them.
type Options struct {
	Jobs      int
	Out       string
	Overwrite Overwrite
	Keep      []string
	Shard     Shard
	Progress  func(done, total int)
	Warn      func(message string)
	// Inputs are the files that the scenario was read from, which must survive.
	Inputs []string
}

// An OptionError says why the options cannot be honoured. No run was started.
type OptionError struct{ error }

// Unwrap returns the cause.
func (e OptionError) Unwrap() error { return e.error }

// A storageError ends the campaign, since the runs after it would be lost too.
type storageError struct{ error }

// mostFailuresListed keeps a fault that fails every run from filling the screen.
const mostFailuresListed = 10

type campaign struct {
	Options
	scenario *spec.Scenario
	runnable []spec.Case // the scenario's cases, with memos
	cases    []results.Case
	kept     [][]keptFile // by case
	observer *observe.Observer
	inShard  func(caseIndex, number int) bool

	// Runs go to the output folder or, if there is none, straight to the tally.
	out    *output
	tally  *results.Tally
	stored []store.Numbers // by case, those found at the start

	total, reused, succeeded, failed int
	failures                         []error
	storageError                     error
}

// Run does the runs that the output folder lacks, and writes the results. If
// some fail or ctx is cancelled, it returns the summary of those that finished
// together with the error. The summary is nil if none did, and for a shard.
func Run(ctx context.Context, scenario *spec.Scenario, options Options) (*results.Summary, error) {
	c, err := newCampaign(scenario, options)
	if err != nil {
		return nil, OptionError{err}
	}
	if c.Out != "" {
		if err := c.openOutput(); err != nil {
			return nil, err
		}
		defer c.out.close()
		if err := c.findStored(ctx); ctx.Err() != nil {
			return nil, interruption{c.describeInterruption(), ctx.Err()}
		} else if err != nil {
			return nil, OptionError{err}
		}
	}
	c.runAll(ctx)
	return c.finish(ctx)
}

func newCampaign(scenario *spec.Scenario, options Options) (*campaign, error) {
	switch {
	case options.Jobs < 0:
		return nil, fmt.Errorf("the number of jobs cannot be %d", options.Jobs)
	case options.Shard.isPart() && options.Out == "":
		return nil, errors.New("a shard needs an output folder")
	}
	if err := options.Shard.check(); err != nil {
		return nil, err
	}
	c := &campaign{Options: options, scenario: scenario, runnable: withMemos(scenario), cases: Cases(scenario), observer: observe.New(len(scenario.Cases))}
	c.tally, c.stored = results.NewTally(scenario.Name, c.cases), make([]store.Numbers, len(c.cases))
	c.inShard = c.Shard.member(scenario.Cases)
	for i := range c.cases {
		for number := 1; number <= scenario.Runs; number++ {
			if c.inShard(i, number) {
				c.total++
			}
		}
	}
	if c.Progress == nil {
		c.Progress = func(int, int) {}
	}
	if c.Warn == nil {
		c.Warn = func(string) {}
	}
	return c, c.planKeeping()
}

func (c *campaign) openOutput() error {
	m, err := newManifest(c.scenario)
	if err != nil {
		return OptionError{err}
	}
	c.out, err = claim{
		root: c.Out, manifest: m, overwrite: c.Overwrite, shared: c.Shard.isPart(), inputs: c.Inputs, kept: c.keptNames(m),
	}.open()
	return err
}

func (c *campaign) isDue(caseIndex, number int) bool {
	return c.inShard(caseIndex, number) && !c.stored[caseIndex].Has(number)
}

func (c *campaign) runAll(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	done := c.reused
	c.Progress(done, c.total)
	s := &scheduler{
		runs: c.scenario.Runs, workers: cmp.Or(c.Jobs, runtime.GOMAXPROCS(0)), simulate: c.obtain, fold: c.fold,
		finished: func(j job, err error) {
			if cause, is := errors.AsType[storageError](err); is {
				c.storageError = cmp.Or(c.storageError, cause.error)
				stop()
			} else if c.isDue(j.caseIndex, j.number) {
				done++
				c.Progress(done, c.total)
			}
		},
	}
	s.run(ctx, c.scenario.Cases)
}

// obtain does a job only if it is due.
func (c *campaign) obtain(ctx context.Context, j job) outcome {
	switch {
	case c.isDue(j.caseIndex, j.number):
		return c.simulate(ctx, j)
	case j.isMatched && c.inShard(j.caseIndex, j.number):
		return c.recall(j)
	}
	return outcome{}
}

func (c *campaign) fold(r *round) {
	runs := make([]*results.Run, len(r.outcomes))
	for i, o := range r.outcomes {
		switch {
		case o == nil || !c.isDue(i, r.number):
		case o.err == nil:
			runs[i] = o.run
			c.succeeded++
		case c.storageError == nil:
			if c.failed++; c.failed <= mostFailuresListed {
				c.failures = append(c.failures, fmt.Errorf("case %q, run %d, seed %d: %w",
					c.cases[i].Label(), r.number, c.scenario.Cases[i].Simulation.Seed, o.err))
			}
		}
	}
	if c.out == nil {
		c.tally.Add(runs)
	}
}

func (c *campaign) finish(ctx context.Context) (*results.Summary, error) {
	errs := c.failures
	if c.failed > 0 {
		errs = append(errs, fmt.Errorf("%d of %d runs failed, and the results leave them out", c.failed, c.total))
	}
	if c.storageError != nil {
		return nil, errors.Join(append(errs, fmt.Errorf("cannot store runs in %s: %w\n%d of %d runs are stored, and the same command will do the rest",
			c.Out, c.storageError, c.reused+c.succeeded, c.total))...)
	}
	interrupted := ctx.Err() != nil && c.reused+c.succeeded+c.failed < c.total
	if interrupted {
		errs = append(errs, interruption{c.describeInterruption(), ctx.Err()})
	}
	// A command stopped at once was probably a slip, and must not cost the earlier results.
	if c.Shard.isPart() || interrupted && c.succeeded == 0 {
		return nil, errors.Join(errs...)
	}
	summary, err := c.summarise()
	if c.reused+c.succeeded == 0 {
		summary = nil
	}
	if summary != nil {
		warnOf(summary, c.times, c.Warn)
	}
	return summary, errors.Join(append(errs, err)...)
}

func (c *campaign) times(caseIndex int) (duration, warmup sim.Time) {
	s := &c.scenario.Cases[caseIndex].Simulation
	return s.Duration, s.Warmup
}

func (c *campaign) summarise() (*results.Summary, error) {
	if c.out == nil {
		return c.tally.Summary(), nil
	}
	gathered, err := c.out.gather()
	if err != nil {
		return nil, err
	}
	if lost := c.reused + c.succeeded - gathered.countIncluded(); lost > 0 {
		return nil, fmt.Errorf("%d stored runs have gone from %s; the same command will do them again", lost, c.Out)
	}
	return c.out.publish(gathered, c.Warn)
}

type interruption struct {
	message string
	cause   error
}

func (e interruption) Error() string { return e.message }
func (e interruption) Unwrap() error { return e.cause }

func (c *campaign) describeInterruption() string {
	message := fmt.Sprintf("interrupted after %d of %d runs", c.reused+c.succeeded, c.total)
	switch {
	case c.out == nil:
		return message
	case c.succeeded > 0:
		return message + "; those that finished are in " + c.Out + ", and the same command will do the rest"
	case c.out.HoldsResults():
		return message + "; " + c.Out + " still holds the results of an earlier command"
	}
	return message + "; no results were written"
}
