package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/results/table"
	"github.com/vidsim/vidsim/scenarios"
)

// folders checks the number of arguments; a most of zero means no limit.
func folders(wanted string, least, most int) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < least || most > 0 && len(args) > most {
			return fmt.Errorf("name %s, not %d", wanted, len(args))
		}
		return nil
	}
}

func newCompareCommand() *cobra.Command {
	var asCSV bool
	command := &cobra.Command{
		Use:   "compare DIR DIR",
		Short: "Set two result folders side by side",
		Long: `Show what differs between the scenarios of two result folders, and the chief
metrics of the cases that both have. Runs are paired if the seed is the same.`,
		Example:           "  vidsim compare out/before out/after",
		Args:              folders("two result folders", 2, 2),
		ValidArgsFunction: completeFolders(2),
		RunE: action(func(command *cobra.Command, args []string) error {
			comparison, err := scenarios.Compare(args[0], args[1])
			switch {
			case err != nil:
				return err
			case asCSV:
				return comparison.WriteCSV(command.OutOrStdout())
			}
			return table.WriteComparison(command.OutOrStdout(), comparison)
		}),
	}
	command.Flags().BoolVar(&asCSV, "csv", false, "print every metric of every flow and link, as CSV")
	return command
}

func newReportCommand() *cobra.Command {
	var overwrite bool
	command := &cobra.Command{
		Use:   "report DIR",
		Short: "Make a result folder's report.html again",
		Long: `Make report.html and its charts again from the runs stored in a result folder.
It needs neither the clips nor the vidsim that did the runs.`,
		Example:           "  vidsim report out/diffserv-vs-best-effort",
		Args:              folders("one result folder", 1, 1),
		ValidArgsFunction: completeFolders(1),
		RunE: action(func(command *cobra.Command, args []string) error {
			page, err := scenarios.Report(args[0], overwriting(overwrite))
			if err == nil {
				say(command.ErrOrStderr(), "", "The report is "+page)
			}
			return err
		}),
	}
	command.Flags().BoolVar(&overwrite, "overwrite", false, "replace the page and charts even if they have been changed")
	return command
}

type mergeFlags struct {
	display
	options   scenarios.MergeOptions
	overwrite bool
}

func newMergeCommand() *cobra.Command {
	var f mergeFlags
	command := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Make results of the shards of a campaign",
		Long: `Gather the runs that 'vidsim run --shard' stored in one folder or several, and
write the results that a single run would have. Runs that are missing, or that
come from another scenario, input file or binary, are named.`,
		Example: `  vidsim merge out/mine
  vidsim merge part1 part2 part3 --out out/whole`,
		Args:              folders("one folder or more", 1, 0),
		ValidArgsFunction: completeFolders(0),
		RunE:              action(f.execute),
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.options.Out, "out", "", "write the results to `DIR` (default: the one folder, or out/NAME for several)")
	flags.BoolVar(&f.overwrite, "overwrite", false, overwriteHelp)
	flags.BoolVar(&f.options.Partial, "partial", false, "write results even if runs are missing")
	f.register(command)
	return command
}

func (f *mergeFlags) execute(command *cobra.Command, args []string) error {
	if err := refuseEmpty(command, "out"); err != nil {
		return err
	}
	f.options.Overwrite, f.options.Warn = overwriting(f.overwrite), f.warnLater
	summary, out, err := scenarios.Merge(command.Context(), args, f.options)
	if err = errors.Join(err, f.show(command, summary)); err == nil {
		say(command.ErrOrStderr(), "", "Results are in "+out)
	}
	return err
}
