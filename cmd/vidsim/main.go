// Vidsim simulates networks with real video in the loop. docs/command-line.md
// describes its commands.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/vidsim/vidsim/results/table"
	"github.com/vidsim/vidsim/scenarios"
)

const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C saves the finished runs, and a later one ends the process
	// at once. The pause is for programs such as timeout, which signal twice.
	context.AfterFunc(ctx, func() { time.AfterFunc(time.Second, stop) })
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "vidsim",
		Short: "A network simulator with a real video codec in the loop",
		Long: `vidsim sends real video through a simulated network, and reports what the viewer
saw, what it cost and which packets missed their deadline.

'vidsim help completion' tells how to have your shell complete its arguments.

Exit status: 0 done, 1 failed or interrupted, 2 bad usage or input.`,
		Example: `  vidsim run diffserv-vs-best-effort
  vidsim examples diffserv-vs-best-effort > mine.toml
  vidsim check mine.toml`,
		Version:           currentVersion(),
		SilenceErrors:     true,
		SilenceUsage:      true,
		CompletionOptions: cobra.CompletionOptions{DisableDefaultCmd: true},
	}
	root.AddCommand(newRunCommand(), newCheckCommand(), newExamplesCommand(),
		newCompareCommand(), newReportCommand(), newMergeCommand(), newSubmitCommand(), newCompletionCommand())
	root.Flags().Bool("version", false, "print the version")
	root.SetVersionTemplate("vidsim {{.Version}}\n")
	completeFlags(root)
	root.InitDefaultHelpCmd()
	// Left alone, cobra reports success for help on an unknown command.
	if help, _, err := root.Find([]string{"help"}); err == nil {
		help.Example = "  vidsim help run"
		help.Args = func(_ *cobra.Command, topic []string) error {
			_, _, err := root.Find(topic)
			return err
		}
	}
	return root
}

// A failure is an error met after the command line was understood.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// A usageError is a mistake on the command line that cobra cannot see.
type usageError struct{ error }

// action marks a command's errors, to tell them from those of cobra, which are all about usage.
func action(do func(*cobra.Command, []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := do(command, args)
		if _, isUsage := errors.AsType[usageError](err); err == nil || isUsage {
			return err
		}
		return failure{err}
	}
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			say(stderr, "vidsim: ", fmt.Sprint("fault in vidsim: ", cause))
			status = exitFailed
		}
	}()
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	if len(args) == 0 {
		fmt.Fprint(stderr, root.UsageString())
		return exitBadInput
	}
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if _, failed := errors.AsType[failure](err); !failed {
		say(stderr, "", "vidsim: "+strings.TrimSpace(strings.ReplaceAll(err.Error(), "\t", "  ")))
		fmt.Fprintf(stderr, "See '%s --help'.\n", command.CommandPath())
		return exitBadInput
	}
	say(stderr, "vidsim: ", err.Error())
	if _, isInput := errors.AsType[*scenarios.InputError](err); isInput && ctx.Err() == nil {
		return exitBadInput
	}
	return exitFailed
}

// say prints a message that may hold the user's text, with a prefix on each line.
func say(w io.Writer, prefix, message string) {
	for line := range strings.SplitSeq(message, "\n") {
		fmt.Fprintln(w, prefix+table.Printable(line))
	}
}
