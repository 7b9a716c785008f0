// Package scenarios loads a scenario file or a built-in example, runs it, and
// returns its results. It is what the vidsim command does, for Go programs.
package scenarios

import (
	"context"
	"errors"
	"io"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign"
	"github.com/vidsim/vidsim/scenarios/internal/examples"
	"github.com/vidsim/vidsim/scenarios/internal/overview"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// Options change a scenario as it is loaded. The zero value changes nothing.
type Options struct {
	// Set holds settings such as "links.bottleneck.rate=1Mbps", applied in order.
	Set []string
	// Video replaces the source of every video flow, and of every stream that encodes a clip.
	Video string
	// Runs and Seed replace the file's, unless zero and nil.
	Runs int
	Seed *uint64
	// Extensions are the program's own models, which the scenario may then name.
	Extensions Extensions
}

// A Scenario is checked and ready to run, any number of times.
type Scenario struct {
	spec   *spec.Scenario
	inputs []string
}

// An InputError is a mistake in a scenario or in options, found before any run.
type InputError struct{ cause error }

// Error returns the mistakes, one to a line.
func (e *InputError) Error() string { return e.cause.Error() }

// Unwrap returns the cause.
func (e *InputError) Unwrap() error { return e.cause }

// Load reads and checks a file, or a built-in example by name. Close the
// scenario when done with it.
func Load(ctx context.Context, nameOrPath string, options Options) (*Scenario, error) {
	loaded, err := spec.Load(ctx, nameOrPath, spec.Options{
		Set: options.Set, Video: options.Video, Runs: options.Runs, Seed: options.Seed, Extensions: options.Extensions.forSpec(),
	})
	if err != nil {
		return nil, markInput[*spec.InputError](err)
	}
	return &Scenario{spec: loaded, inputs: append([]string{nameOrPath}, loaded.Inputs...)}, nil
}

func markInput[Mistake error](err error) error {
	if _, ok := errors.AsType[Mistake](err); ok {
		return &InputError{err}
	}
	return err
}

// Close releases the scenario's video clips.
func (s *Scenario) Close() error { return s.spec.Close() }

// Name returns the scenario's name.
func (s *Scenario) Name() string { return s.spec.Name }

// Warnings lists the settings that work, but probably do not do what was meant.
func (s *Scenario) Warnings() []string { return s.spec.Warnings }

// Describe writes, for a person to read, the routes, the traces, the radios, the
// bearers, the cases and the number of runs. Its wording may change.
func (s *Scenario) Describe(w io.Writer) error { return overview.Write(w, s.spec) }

// DefaultOut returns the command's default output folder, out/NAME.
func (s *Scenario) DefaultOut() string { return campaign.DefaultOut(s.spec.Name) }

// Overwrite says what may be replaced in an output folder. More runs or more
// cases of the campaign that it holds replace nothing.
type Overwrite int

const (
	// OverwriteNothing refuses a folder that holds other results.
	OverwriteNothing = Overwrite(campaign.OverwriteNothing)
	// OverwriteResults replaces other results that are as vidsim wrote them.
	OverwriteResults = Overwrite(campaign.OverwriteResults)
	// OverwriteFiles also replaces any file that has a result's name, unless it is an input.
	OverwriteFiles = Overwrite(campaign.OverwriteFiles)
)

// A Shard is part Index, from 1, of Count.
type Shard struct{ Index, Count int }

// RunOptions say how to run. None of them changes a number in the results.
type RunOptions struct {
	// Jobs is how many runs go at once; zero means one for each core.
	Jobs int
	// Out is the folder for the result files. Runs that it holds already are
	// not done again. If it is empty, nothing is written.
	Out       string
	Overwrite Overwrite
	// Shard, unless zero, does a part of the runs and only stores them, for Merge.
	Shard Shard
	// Keep names the files that each run leaves in Out: "frames", "packets",
	// "video", "bitstream", "pcap" or "evalvid".
	Keep []string
	// Progress, unless nil, is called before the first run, with the number
	// that were stored already, and as each ends.
	// Warn, unless nil, hears what a reader of the results should know. Both
	// are called on the goroutine that called Run.
	Progress func(done, total int)
	Warn     func(message string)
}

// Run does every run of every case. If some fail or ctx is cancelled, it
// returns an error together with the summary of the runs that finished, which
// is nil if none did. A shard has no summary.
func (s *Scenario) Run(ctx context.Context, o RunOptions) (*results.Summary, error) {
	summary, err := campaign.Run(ctx, s.spec, s.campaignOptions(o))
	return summary, markInput[campaign.OptionError](err)
}

func (s *Scenario) campaignOptions(o RunOptions) campaign.Options {
	return campaign.Options{
		Jobs: o.Jobs, Out: o.Out, Overwrite: campaign.Overwrite(o.Overwrite), Keep: o.Keep, Shard: campaign.Shard(o.Shard),
		Progress: o.Progress, Warn: o.Warn, Inputs: s.inputs,
	}
}

// An Example is a built-in scenario.
type Example struct {
	Name, Description string
	// Text is its scenario file.
	Text []byte
}

// Examples returns the built-in scenarios.
func Examples() []Example {
	var all []Example
	for _, example := range examples.All() {
		all = append(all, Example(example))
	}
	return all
}
