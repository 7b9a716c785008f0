package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/scenarios"
)

func newCompletionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "completion bash|zsh|fish|powershell",
		Short: "Print a script with which a shell completes vidsim's arguments",
		Long: `Print a script with which a shell completes commands, flags, scenarios, folders
and the paths of --set. Put its line below in your shell's start-up file.
bash needs the bash-completion package, and zsh needs compinit to have run.`,
		Example: `  eval "$(vidsim completion bash)"
  source <(vidsim completion zsh)
  vidsim completion fish | source
  vidsim completion powershell | Out-String | Invoke-Expression`,
		Hidden:            true,
		Args:              oneShell,
		ValidArgsFunction: cobra.FixedCompletions([]string{"bash", "zsh", "fish", "powershell"}, cobra.ShellCompDirectiveNoFileComp),
		RunE: action(func(command *cobra.Command, args []string) error {
			root, out := command.Root(), command.OutOrStdout()
			switch args[0] {
			case "bash":
				return root.GenBashCompletionV2(out, true)
			case "zsh":
				return root.GenZshCompletion(out)
			case "fish":
				return root.GenFishCompletion(out, true)
			case "powershell":
				return root.GenPowerShellCompletionWithDesc(out)
			}
			return usageError{fmt.Errorf("there is no script for %q; choose from bash, zsh, fish, powershell", args[0])}
		}),
	}
}

func oneShell(_ *cobra.Command, args []string) error {
	if len(args) != 1 {
		return errors.New("name one shell: bash, zsh, fish or powershell")
	}
	return nil
}

// completeFlags gives a flag the same completion in every command that has it.
func completeFlags(root *cobra.Command) {
	completions := map[string]cobra.CompletionFunc{
		"set": completeSetting, "keep": completeKeep, "out": completeFolders(0),
		"runs": cobra.NoFileCompletions, "seed": cobra.NoFileCompletions, "jobs": cobra.NoFileCompletions,
		"shard": cobra.NoFileCompletions, "shards": cobra.NoFileCompletions,
	}
	for _, command := range root.Commands() {
		for name, complete := range completions {
			_ = command.RegisterFlagCompletionFunc(name, complete) // it fails where there is no such flag
		}
	}
}

// offer returns the choices that go on from what was typed. No space follows one that is not whole.
func offer(choices []string, typed string) ([]string, cobra.ShellCompDirective) {
	choices = slices.DeleteFunc(choices, func(choice string) bool {
		return !strings.HasPrefix(choice, typed) || strings.ContainsFunc(choice, unicode.IsControl)
	})
	if slices.ContainsFunc(choices, func(choice string) bool { return strings.TrimRight(choice, `.=/\`) != choice }) {
		return choices, cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
	}
	return choices, cobra.ShellCompDirectiveNoFileComp
}

func completeExample(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var names []string
	if len(args) == 0 {
		for _, example := range scenarios.Examples() {
			names = append(names, example.Name)
		}
	}
	return offer(names, typed)
}

// completeScenario leaves files to the shell, unless they must be listed beside examples.
func completeScenario(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	choices, _ := completeExample(command, args, typed)
	switch {
	case len(args) > 0:
		return offer(nil, typed)
	case len(choices) == 0:
		return []string{"toml"}, cobra.ShellCompDirectiveFilterFileExt
	}
	entries, _ := os.ReadDir(".") // without them, there are still the examples
	for _, entry := range entries {
		switch name := entry.Name(); {
		case name[0] == '.':
		case entry.IsDir():
			choices = append(choices, name+string(filepath.Separator))
		case filepath.Ext(name) == ".toml":
			choices = append(choices, name)
		}
	}
	return offer(choices, typed)
}

// completeFolders completes so many arguments, or any number if most is zero.
func completeFolders(most int) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if most > 0 && len(args) >= most {
			return nil, cobra.ShellCompDirectiveNoFileComp
		}
		return nil, cobra.ShellCompDirectiveFilterDirs
	}
}

func completeKeep(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	before := typed[:strings.LastIndex(typed, ",")+1]
	var lists []string
	for _, word := range scenarios.KeepWords() {
		if !slices.Contains(strings.Split(before, ","), word) {
			lists = append(lists, before+word)
		}
	}
	lists, directive := offer(lists, typed)
	return lists, directive | cobra.ShellCompDirectiveNoSpace // a comma may follow
}

func completeSetting(_ *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	var scenario string
	if len(args) > 0 {
		scenario = args[0]
	}
	return offer(scenarios.CompleteSetting(scenario, typed), typed)
}
