package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/scenarios"
)

type submitFlags struct {
	campaignFlags
	submit scenarios.SubmitOptions
}

func newSubmitCommand() *cobra.Command {
	var f submitFlags
	command := &cobra.Command{
		Use:   "submit SCENARIO [flags] [-- SBATCH_OPTION...]",
		Short: "Send a scenario to a Slurm cluster",
		Long: `Submit the runs as a Slurm job array, and a job that merges them when the array
has ended. Every node must see this program, the clips and the output folder.
Submitting again does only the runs that are missing.`,
		Example: `  vidsim submit mine.toml --runs 200 --shards 50 -- --partition=short --time=30
  vidsim submit mine.toml --dry-run`,
		Args: func(command *cobra.Command, args []string) error {
			if dash := command.ArgsLenAtDash(); dash >= 0 {
				args = args[:dash]
			}
			return oneScenario(command, args)
		},
		ValidArgsFunction: completeScenario,
		RunE:              action(f.execute),
	}
	f.register(command, "ask for `N` cores for each shard (default: as sbatch decides)")
	flags := command.Flags()
	flags.Var(&wholeNumber[int]{value: &f.submit.Shards, least: 1}, "shards", "make an array of `N` tasks (default: one for each run, up to 100)")
	flags.BoolVar(&f.submit.DryRun, "dry-run", false, "print the calls of sbatch and their scripts, and do nothing")
	command.SetFlagErrorFunc(func(_ *cobra.Command, err error) error {
		if strings.HasPrefix(err.Error(), "unknown") {
			return fmt.Errorf("%w; options for sbatch go after --", err)
		}
		return err
	})
	return command
}

func (f *submitFlags) execute(command *cobra.Command, args []string) error {
	scenario, runOptions, err := f.load(command, args[0])
	if err != nil {
		return err
	}
	defer scenario.Close()
	options := f.submit
	options.Out, options.Overwrite, options.Keep, options.Jobs = runOptions.Out, runOptions.Overwrite, runOptions.Keep, runOptions.Jobs
	options.Sbatch = args[1:]
	options.Warn = func(message string) { warn(command, message) }
	if options.Command, err = os.Executable(); err != nil {
		return err
	}
	submission, err := scenario.Submit(command.Context(), options)
	if err != nil {
		return err
	}
	if options.DryRun {
		say(command.OutOrStdout(), "", strings.TrimSuffix(submission.Commands, "\n"))
		return nil
	}
	say(command.OutOrStdout(), "", fmt.Sprintf("Submitted job %s with %d shards, and job %s to merge them.\nResults will be in %s, and logs in %s.",
		submission.ArrayID, submission.Shards, submission.MergeID, options.Out, submission.Logs))
	return nil
}
