package main

import "github.com/spf13/cobra"

func newCheckCommand() *cobra.Command {
	var f loadFlags
	command := &cobra.Command{
		Use:   "check SCENARIO",
		Short: "Validate a scenario, then show its routes, traces, cases and number of runs",
		Example: `  vidsim check mine.toml
  vidsim check diffserv-vs-best-effort --set flows.call.deadline=100ms`,
		Args: oneScenario,
		RunE: action(func(command *cobra.Command, args []string) error {
			scenario, err := f.load(command, args[0])
			if err != nil {
				return err
			}
			defer scenario.Close()
			return scenario.Describe(command.OutOrStdout())
		}),
	}
	f.register(command)
	return command
}
