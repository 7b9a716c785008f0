package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/scenarios"
)

func newExamplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "examples [NAME]",
		Short: "List the built-in scenarios, or print one to start from",
		Example: `  vidsim examples
  vidsim examples diffserv-vs-best-effort > mine.toml`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeExample,
		RunE: action(func(command *cobra.Command, args []string) error {
			if len(args) == 0 {
				return listExamples(command.OutOrStdout())
			}
			return printExample(command.OutOrStdout(), args[0])
		}),
	}
}

func listExamples(w io.Writer) error {
	for _, example := range scenarios.Examples() {
		description := strings.ReplaceAll(example.Description, ". ", ".\n    ")
		if _, err := fmt.Fprintf(w, "%s\n    %s\n", example.Name, description); err != nil {
			return err
		}
	}
	return nil
}

func printExample(w io.Writer, name string) error {
	var names []string
	for _, example := range scenarios.Examples() {
		if example.Name == name {
			_, err := w.Write(example.Text)
			return err
		}
		names = append(names, example.Name)
	}
	return usageError{fmt.Errorf("there is no example %q; choose from %s", name, strings.Join(names, ", "))}
}
