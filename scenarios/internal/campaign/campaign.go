// Package campaign runs every case of a scenario many times, in parallel, and
// writes the results. Runs are folded into the statistics in order of their
// number, so the results do not depend on which finished first, and memory
// does not grow with their number.
package campaign

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// Options are those of scenarios.RunOptions, which describes them.
type Options struct {
	Jobs     int
	Out      string
	Keep     []string
	Progress func(done, total int)
	Warn     func(message string)
	// Inputs are the files that the scenario was read from, which must survive.
	Inputs []string
}

// An OptionError says why the options cannot be honoured. No run was started.
type OptionError struct{ error }

// Unwrap returns the cause.
func (e OptionError) Unwrap() error { return e.error }

// mostFailuresListed keeps a fault that fails every run from filling the screen.
const mostFailuresListed = 10

type campaign struct {
	Options
	scenario    *spec.Scenario
	runnable    []spec.Case // the scenario's cases, with memos
	caseFolders []string
	kept        [][]keptFile // by case

	// These are nil without an output folder.
	out      *folder.Folder
	runsFile *os.File
	runs     *results.RunWriter

	cases             []results.Case
	tally             *results.Tally
	succeeded, failed int
	failures          []error
	writeError        error
}

// Run does the runs, and writes the results if there is an output folder. If
// some fail or ctx is cancelled, it returns the summary of those that finished
// together with the error. The summary is nil if none did.
func Run(ctx context.Context, scenario *spec.Scenario, options Options) (*results.Summary, error) {
	c, err := newCampaign(scenario, options)
	if err != nil {
		return nil, OptionError{err}
	}
	if c.out != nil {
		defer c.closeOutput()
	}
	c.runAll(ctx)
	return c.finish(ctx)
}

func newCampaign(scenario *spec.Scenario, options Options) (*campaign, error) {
	if options.Jobs < 0 {
		return nil, fmt.Errorf("the number of jobs cannot be %d", options.Jobs)
	}
	c := &campaign{Options: options, scenario: scenario, runnable: withMemos(scenario), cases: Cases(scenario)}
	c.tally = results.NewTally(scenario.Name, c.cases)
	if c.Progress == nil {
		c.Progress = func(int, int) {}
	}
	if c.Warn == nil {
		c.Warn = func(string) {}
	}
	if err := c.planKeeping(); err != nil || c.Out == "" {
		return c, err
	}
	return c, c.openOutput(c.cases)
}

// Cases returns the cases of a scenario as its summary has them before any run.
func Cases(scenario *spec.Scenario) []results.Case {
	cases := make([]results.Case, len(scenario.Cases))
	for i, c := range scenario.Cases {
		cases[i] = results.Case{Variant: c.Variant, Baseline: c.Baseline}
		for _, setting := range c.Point {
			cases[i].Point = append(cases[i].Point, results.Setting(setting))
		}
	}
	return cases
}

func (c *campaign) total() int { return len(c.cases) * c.scenario.Runs }

func (c *campaign) runAll(ctx context.Context) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	done := 0
	c.Progress(done, c.total())
	s := &scheduler{
		runs: c.scenario.Runs, workers: cmp.Or(c.Jobs, runtime.GOMAXPROCS(0)), simulate: c.simulate,
		finished: func() {
			done++
			c.Progress(done, c.total())
		},
		fold: func(r *round) {
			if c.fold(r); c.writeError != nil {
				stop()
			}
		},
	}
	s.run(ctx, c.scenario.Cases)
}

func (c *campaign) fold(r *round) {
	runs := make([]*results.Run, len(r.outcomes))
	for i, o := range r.outcomes {
		switch {
		case o == nil:
		case o.err != nil:
			if c.failed++; c.failed <= mostFailuresListed {
				c.failures = append(c.failures, fmt.Errorf("case %q, run %d, seed %d: %w",
					c.cases[i].Label(), r.number, c.scenario.Cases[i].Simulation.Seed, o.err))
			}
		default:
			runs[i] = o.run
			c.succeeded++
			if c.runs != nil && c.writeError == nil {
				c.writeError = c.runs.Write(i, r.number, o.run)
			}
		}
	}
	c.tally.Add(runs)
}

func (c *campaign) finish(ctx context.Context) (*results.Summary, error) {
	summary := c.tally.Summary()
	c.warnOfGaps(summary)
	interrupted := ctx.Err() != nil && c.succeeded+c.failed < c.total()
	// A command stopped at once was probably a slip, and must not cost the earlier results.
	writes := c.out != nil && (c.succeeded > 0 || !interrupted)
	if writes && c.writeError == nil {
		c.writeError = c.writeOutput(summary)
	}

	errs := c.failures
	if c.failed > 0 {
		errs = append(errs, fmt.Errorf("%d of %d runs failed, and the results leave them out", c.failed, c.total()))
	}
	if interrupted {
		errs = append(errs, interruption{c.describeInterruption(writes), ctx.Err()})
	}
	if c.writeError != nil {
		errs = append(errs, fmt.Errorf("cannot write results to %s: %w", c.Out, c.writeError))
	}
	if c.succeeded == 0 {
		summary = nil
	}
	return summary, errors.Join(errs...)
}

type interruption struct {
	message string
	cause   error
}

func (e interruption) Error() string { return e.message }
func (e interruption) Unwrap() error { return e.cause }

func (c *campaign) describeInterruption(wrote bool) string {
	message := fmt.Sprintf("interrupted after %d of %d runs", c.succeeded, c.total())
	switch {
	case c.out == nil || c.writeError != nil:
		return message
	case wrote:
		return message + "; those that finished are in " + c.Out
	case c.out.HoldsResults():
		return message + "; " + c.Out + " still holds the results of an earlier command"
	}
	return message + "; nothing was written"
}

// warnOfGaps points out means that leave out some runs, since those that are
// left may be the lucky ones.
func (c *campaign) warnOfGaps(summary *results.Summary) {
	first, gaps := "", 0
	for _, summed := range summary.Cases {
		for _, subjects := range [][]results.Subject{summed.Flows, summed.Links} {
			for _, subject := range subjects {
				for _, m := range subject.Metrics {
					if m.Runs == 0 || m.Runs == summed.Runs {
						continue
					}
					if gaps++; gaps == 1 {
						first = fmt.Sprintf("%s of %q in case %q is defined in only %d of %d runs, and its mean is over those",
							m.Name, subject.Name, summed.Label(), m.Runs, summed.Runs)
					}
				}
			}
		}
	}
	if gaps > 0 {
		c.Warn(first + andMore(gaps-1) + "; see the runs column of summary.csv")
	}
}
