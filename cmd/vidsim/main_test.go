package main

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"vidsim": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata",
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": checkStatus},
	})
}

// checkStatus is the script command "status N PROGRAM ARGS...".
func checkStatus(script *testscript.TestScript, _ bool, args []string) {
	status := 0
	if err := script.Exec(args[1], args[2:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			script.Fatalf("%v", err)
		}
		status = exit.ExitCode()
	}
	if strconv.Itoa(status) != args[0] || strings.Contains(script.ReadFile("stderr"), "goroutine ") {
		script.Fatalf("exit status %d, want %s and no stack trace", status, args[0])
	}
}

func TestCtrlCSavesTheFinishedRuns(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent Ctrl-C here")
	}
	out := t.TempDir()
	command := exec.CommandContext(t.Context(), "vidsim", "run", "dumbbell", "--set", "duration=50ms", "--runs", "1000000", "--out", out)
	pipe, err := command.StderrPipe()
	if err = errors.Join(err, command.Start()); err != nil {
		t.Fatal(err)
	}
	awaitStored(t, out, 1)
	if err := command.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	var last string
	for lines := bufio.NewScanner(pipe); lines.Scan(); {
		last = lines.Text()
	}
	var finished int
	_, err = fmt.Sscanf(last, "vidsim: interrupted after %d of 1000000 runs; those that finished are in", &finished)
	if exit := command.Wait(); err != nil || command.ProcessState.ExitCode() != exitFailed {
		t.Fatalf("%v, after saying %q", exit, last)
	}
	summary, err := os.ReadFile(filepath.Join(out, "summary.json"))
	if err != nil || !strings.Contains(string(summary), fmt.Sprintf(`"runs": %d,`, finished)) {
		t.Errorf("summary.json does not count %d runs (%v)", finished, err)
	}
}
