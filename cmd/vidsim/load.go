package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/scenarios"
)

// loadFlags are the flags that change a scenario, which run and check share.
type loadFlags struct {
	options scenarios.Options
	seed    uint64
}

func (f *loadFlags) register(command *cobra.Command) {
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringArrayVar(&f.options.Set, "set", nil, "change a setting, as `PATH=VALUE`; repeatable")
	flags.StringVar(&f.options.Video, "video", "", "use `FILE` as the source of every video flow, and of every stream with encode")
	flags.Var(&wholeNumber[int]{value: &f.options.Runs, least: 1}, "runs", "do `N` runs of each case (default: the scenario's)")
	flags.Var(&wholeNumber[uint64]{value: &f.seed}, "seed", "derive all random numbers from `N` (default: the scenario's)")
}

func (f *loadFlags) load(command *cobra.Command, nameOrPath string) (*scenarios.Scenario, error) {
	if err := refuseEmpty(command, "video"); err != nil {
		return nil, err
	}
	if command.Flags().Changed("seed") {
		f.options.Seed = &f.seed
	}
	scenario, err := scenarios.Load(command.Context(), nameOrPath, f.options)
	if err != nil {
		if command.Context().Err() != nil {
			return nil, errors.New("interrupted before the first run; nothing was written")
		}
		return nil, err
	}
	for _, warning := range scenario.Warnings() {
		warn(command, warning)
	}
	return scenario, nil
}

func warn(command *cobra.Command, message string) {
	say(command.ErrOrStderr(), "vidsim: warning: ", message)
}

// refuseEmpty catches an unset shell variable, which would otherwise select the default.
func refuseEmpty(command *cobra.Command, name string) error {
	if flag := command.Flags().Lookup(name); flag.Changed && flag.Value.String() == "" {
		return usageError{fmt.Errorf("--%s is empty", name)}
	}
	return nil
}

func oneScenario(_ *cobra.Command, args []string) error {
	switch len(args) {
	case 0:
		return errors.New("name a scenario: a file, or one that 'vidsim examples' lists")
	case 1:
		return nil
	}
	return fmt.Errorf("name one scenario, not %d: %q", len(args), args)
}
