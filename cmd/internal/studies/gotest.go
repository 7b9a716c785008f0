package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

// runTests returns what some tests logged. It fails unless each of them passed.
func (b bench) runTests(ctx context.Context, t tests, clips clipFiles) ([]string, error) {
	shared, err := b.shareClips(t.Clips, clips)
	if err != nil {
		return nil, err
	}
	args := []string{"test", t.Package, "-json", "-timeout", "60m", "-run", "^Test(" + strings.Join(t.Names, "|") + ")$"}
	if b.jobs > 0 {
		args = append(args, "-parallel", fmt.Sprint(b.jobs))
	}
	command := exec.CommandContext(ctx, b.goCommand, append(args, t.Flags...)...)
	command.Dir, command.Env = b.root, append(os.Environ(), "VIDSIM_SHARED="+shared)
	// Unlike a kill, this lets the go command pass the signal on.
	command.Cancel = func() error { return command.Process.Signal(os.Interrupt) }
	output, runErr := command.CombinedOutput()
	report := readTestEvents(output)
	if runErr != nil {
		return nil, fmt.Errorf("go test %s: %w\n%s", t.Package, runErr, &report.text)
	}
	for _, name := range t.Names {
		if !report.passed[name] {
			return nil, fmt.Errorf("go test %s: Test%s was skipped, or is not there\n%s", t.Package, name, &report.text)
		}
	}
	return report.logged, nil
}

// shareClips makes a folder in which simtest.Clip finds the clips that the
// studies use. It looks for the ending .mp4, but ffmpeg goes by the content.
func (b bench) shareClips(names []string, clips clipFiles) (string, error) {
	folder := filepath.Join(b.out, "clips", "video")
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return "", err
	}
	for _, name := range names {
		content, err := os.ReadFile(clips[name])
		if err == nil {
			err = os.WriteFile(filepath.Join(folder, name+"_qcif.mp4"), content, 0o644)
		}
		if err != nil {
			return "", err
		}
	}
	return filepath.Abs(filepath.Dir(folder))
}

type testReport struct {
	text   bytes.Buffer
	passed map[string]bool
	// logged holds a line "NAME: MESSAGE" for each call of Log.
	logged []string
}

var logLine = regexp.MustCompile(`^\s+\w+\.go:\d+: (.*)`)

// readTestEvents reads the format of go doc cmd/test2json.
func readTestEvents(output []byte) *testReport {
	report := &testReport{passed: map[string]bool{}}
	for line := range bytes.Lines(output) {
		var event struct{ Action, Test, Output string }
		if json.Unmarshal(line, &event) != nil { // the go command's own complaints
			report.text.Write(line)
			continue
		}
		report.text.WriteString(event.Output)
		name := strings.TrimPrefix(event.Test, "Test")
		if event.Action == "pass" {
			report.passed[name] = true
		}
		if found := logLine.FindStringSubmatch(event.Output); found != nil {
			report.logged = append(report.logged, name+": "+found[1])
		}
	}
	return report
}
