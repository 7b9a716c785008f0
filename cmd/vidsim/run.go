package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/table"
	"github.com/vidsim/vidsim/scenarios"
)

// campaignFlags are those that run and submit share.
type campaignFlags struct {
	loadFlags
	run       scenarios.RunOptions
	keep      []string
	overwrite bool
}

const overwriteHelp = "replace other results in the folder, and files that have a result's name"

func (f *campaignFlags) register(command *cobra.Command, jobsHelp string) {
	f.loadFlags.register(command)
	flags := command.Flags()
	flags.StringVar(&f.run.Out, "out", "", "write the results to `DIR` (default: out/NAME)")
	flags.BoolVar(&f.overwrite, "overwrite", false, overwriteHelp)
	flags.StringArrayVar(&f.keep, "keep", nil, "keep a `LIST` of each run's files: "+strings.Join(scenarios.KeepWords(), ","))
	flags.Var(&wholeNumber[int]{value: &f.run.Jobs, least: 1}, "jobs", jobsHelp)
}

func (f *campaignFlags) load(command *cobra.Command, nameOrPath string) (*scenarios.Scenario, scenarios.RunOptions, error) {
	options := f.run
	if err := refuseEmpty(command, "out"); err != nil {
		return nil, options, err
	}
	scenario, err := f.loadFlags.load(command, nameOrPath)
	if err != nil {
		return nil, options, err
	}
	options.Overwrite = overwriting(f.overwrite)
	if options.Out == "" {
		// The default folder follows the scenario as it is edited.
		options.Out, options.Overwrite = scenario.DefaultOut(), max(options.Overwrite, scenarios.OverwriteResults)
	}
	for _, list := range f.keep {
		options.Keep = append(options.Keep, strings.Split(list, ",")...)
	}
	return scenario, options, nil
}

func overwriting(flag bool) scenarios.Overwrite {
	if flag {
		return scenarios.OverwriteFiles
	}
	return scenarios.OverwriteNothing
}

type runFlags struct {
	campaignFlags
	display
}

func newRunCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario and show its results",
		Long: `Run every case of a scenario, show a table, and write report.html, summary.json
and the other result files to the output folder.

SCENARIO is a file, or the name of a built-in example. Each run is stored as it
ends, so the same command does only those that are missing: after Ctrl-C, with
more --runs, or with another value in a sweep.`,
		Example: `  vidsim run diffserv-vs-best-effort
  vidsim run diffserv-vs-best-effort --video foreman.y4m --runs 1 --keep video,frames
  vidsim run mine.toml --set links.bottleneck.rate=1Mbps --out out/slow`,
		Args:              oneScenario,
		ValidArgsFunction: completeScenario,
		RunE:              action(f.execute),
	}
	f.campaignFlags.register(command, "do `N` runs at once (default: one for each core)")
	f.display.register(command)
	command.Flags().Var((*shardFlag)(&f.run.Shard), "shard", "do part `I/N` of the runs and store them, for 'vidsim merge'")
	return command
}

func (f *runFlags) execute(command *cobra.Command, args []string) error {
	shard := f.run.Shard
	if f.json && shard.Count > 0 {
		return usageError{errors.New("a shard has no summary to print; give --json to 'vidsim merge'")}
	}
	scenario, options, err := f.load(command, args[0])
	if err != nil {
		return err
	}
	defer scenario.Close()

	progress := &progress{output: command.ErrOrStderr(), name: scenario.Name()}
	options.Progress, options.Warn = progress.update, f.warnLater
	summary, err := scenario.Run(command.Context(), options)
	progress.stop()
	if err = errors.Join(err, f.show(command, summary)); err != nil {
		return err
	}
	done := "Results are in " + options.Out
	if shard.Count > 0 {
		done = fmt.Sprintf("Shard %d of %d is stored in %s, for 'vidsim merge'", shard.Index, shard.Count, options.Out)
	}
	say(command.ErrOrStderr(), "", done+" ("+progress.elapsed()+")")
	return nil
}

// A display prints results, and then the warnings about them, where they are seen.
type display struct {
	json     bool
	warnings []string
}

func (d *display) register(command *cobra.Command) {
	command.Flags().BoolVar(&d.json, "json", false, "print summary.json instead of the table")
}

func (d *display) warnLater(message string) { d.warnings = append(d.warnings, message) }

func (d *display) show(command *cobra.Command, summary *results.Summary) (err error) {
	switch {
	case summary == nil:
	case d.json:
		err = summary.WriteJSON(command.OutOrStdout())
	default:
		err = table.Write(command.OutOrStdout(), summary)
	}
	for _, warning := range d.warnings {
		warn(command, warning)
	}
	return err
}
