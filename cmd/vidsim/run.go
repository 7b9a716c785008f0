package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/table"
	"github.com/vidsim/vidsim/scenarios"
)

type runFlags struct {
	loadFlags
	run  scenarios.RunOptions
	keep []string
	json bool
}

func newRunCommand() *cobra.Command {
	var f runFlags
	command := &cobra.Command{
		Use:   "run SCENARIO",
		Short: "Run a scenario and show its results",
		Long: `Run every case of a scenario, show a table, and write summary.json, summary.csv,
runs.csv and scenario.toml to the output folder, in place of its earlier results.

SCENARIO is a file, or the name of a built-in example. Ctrl-C keeps the runs that
have finished.`,
		Example: `  vidsim run diffserv-vs-best-effort
  vidsim run diffserv-vs-best-effort --video foreman.y4m --runs 1 --keep video,frames
  vidsim run mine.toml --set links.bottleneck.rate=1Mbps --out out/slow`,
		Args: oneScenario,
		RunE: action(f.execute),
	}
	f.register(command)
	flags := command.Flags()
	flags.StringVar(&f.run.Out, "out", "", "write the results to `DIR` (default: out/NAME)")
	flags.StringArrayVar(&f.keep, "keep", nil, "keep a `LIST` of each run's files: frames,packets,video,bitstream")
	flags.Var(&wholeNumber[int]{value: &f.run.Jobs, least: 1}, "jobs", "do `N` runs at once (default: one for each core)")
	flags.BoolVar(&f.json, "json", false, "print summary.json instead of the table")
	return command
}

func (f *runFlags) execute(command *cobra.Command, args []string) error {
	if err := refuseEmpty(command, "out"); err != nil {
		return err
	}
	scenario, err := f.load(command, args[0])
	if err != nil {
		return err
	}
	defer scenario.Close()

	options := f.run
	if options.Out == "" {
		options.Out = scenario.DefaultOut()
	}
	for _, list := range f.keep {
		for word := range strings.SplitSeq(list, ",") {
			options.Keep = append(options.Keep, strings.TrimSpace(word))
		}
	}
	progress := &progress{output: command.ErrOrStderr(), name: scenario.Name()}
	var warnings []string
	options.Progress = progress.update
	options.Warn = func(message string) { warnings = append(warnings, message) }
	summary, err := scenario.Run(command.Context(), options)
	progress.stop()

	if summary != nil {
		err = errors.Join(err, f.show(command, summary))
	}
	for _, warning := range warnings {
		warn(command, warning)
	}
	if err == nil {
		say(command.ErrOrStderr(), "", "Results are in "+options.Out+" ("+progress.elapsed()+")")
	}
	return err
}

func (f *runFlags) show(command *cobra.Command, summary *results.Summary) error {
	if f.json {
		return summary.WriteJSON(command.OutOrStdout())
	}
	return table.Write(command.OutOrStdout(), summary)
}
