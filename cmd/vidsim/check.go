package main

import (
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/scenarios"
)

func newCheckCommand() *cobra.Command {
	var f loadFlags
	var schema bool
	command := &cobra.Command{
		Use:   "check SCENARIO",
		Short: "Validate a scenario, then show its routes, traces, cases and number of runs",
		Example: `  vidsim check mine.toml
  vidsim check diffserv-vs-best-effort --set flows.call.deadline=100ms
  vidsim check --schema > vidsim.schema.json`,
		Args: func(command *cobra.Command, args []string) error {
			if !schema {
				return oneScenario(command, args)
			}
			if len(args) > 0 || command.Flags().NFlag() > 1 {
				return errors.New("the schema is the same for all scenarios; give --schema alone")
			}
			return nil
		},
		ValidArgsFunction: completeScenario,
		RunE: action(func(command *cobra.Command, args []string) error {
			if schema {
				_, err := io.WriteString(command.OutOrStdout(), scenarios.Schema())
				return err
			}
			scenario, err := f.load(command, args[0])
			if err != nil {
				return err
			}
			defer scenario.Close()
			return scenario.Describe(command.OutOrStdout())
		}),
	}
	f.register(command)
	command.Flags().BoolVar(&schema, "schema", false, "print the JSON Schema of scenario files, for editors")
	return command
}
