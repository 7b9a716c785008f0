package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

// An outcome is a campaign whose runs have all finished.
type outcome struct {
	campaign
	folder  string
	summary *results.Summary
	cases   []*measuredCase
}

func (b bench) runCampaign(ctx context.Context, studyName string, c campaign, video string) (*outcome, error) {
	done := &outcome{campaign: c, folder: filepath.Join(b.out, studyName, c.folderName())}
	source, err := b.scenarioOf(c, done.folder+".toml")
	if err != nil {
		return nil, err
	}
	scenario, err := scenarios.Load(ctx, source, scenarios.Options{Video: video, Runs: c.Runs, Set: c.Set})
	if err != nil {
		return nil, err
	}
	defer scenario.Close()
	warn := func(message string) { fmt.Fprintf(b.log, "  warning: %s: %s\n", c.folderName(), message) }
	for _, message := range scenario.Warnings() {
		warn(message)
	}
	how := scenarios.RunOptions{Jobs: b.jobs, Out: done.folder, Overwrite: scenarios.OverwriteResults, Warn: warn}
	if c.KeepFrames {
		how.Keep = []string{"frames"}
	}
	if done.summary, err = scenario.Run(ctx, how); err != nil {
		return nil, err
	}
	return done, done.readCases()
}

// scenarioOf returns what to load. An example that loses some variants is written to a file.
func (b bench) scenarioOf(c campaign, file string) (string, error) {
	examples := scenarios.Examples()
	i := slices.IndexFunc(examples, func(e scenarios.Example) bool { return e.Name == c.Scenario })
	switch {
	case i < 0 && len(c.Only) > 0:
		return "", fmt.Errorf("only picks among the variants of a built-in example, which %s is not", c.Scenario)
	case i < 0:
		return filepath.Join(b.root, c.Scenario), nil
	case len(c.Only) == 0:
		return c.Scenario, nil
	}
	text, err := withVariants(string(examples[i].Text), c.Only)
	if err != nil {
		return "", fmt.Errorf("%s: %w", c.Scenario, err)
	}
	if err := os.MkdirAll(filepath.Dir(file), 0o755); err != nil {
		return "", err
	}
	return file, os.WriteFile(file, []byte(text), 0o644)
}

// withVariants cuts the other variants out of the text, which keeps the order of all that remains.
func withVariants(scenario string, names []string) (string, error) {
	const tableStart = "\n["
	var kept, found []string
	for section := range strings.SplitSeq(scenario, tableStart) {
		if keys, isVariant := strings.CutPrefix(section, "[variants]]"); isVariant {
			var variant struct{ Name string }
			if err := toml.Unmarshal([]byte(keys), &variant); err != nil {
				return "", err
			}
			if !slices.Contains(names, variant.Name) {
				continue
			}
			found = append(found, variant.Name)
		}
		kept = append(kept, section)
	}
	if len(found) != len(names) {
		return "", fmt.Errorf("of the variants %q, it has only %q", names, found)
	}
	return strings.Join(kept, tableStart), nil
}
