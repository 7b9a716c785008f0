package main

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/pelletier/go-toml/v2"
)

// builtIn stands, in a list of clips, for the scenario's own source.
const builtIn = "built-in"

// A study is some runs and tests, and the figures that are made of them.
type study struct {
	Name  string
	Runs  map[string]runs
	Tests []tests
	// Figures holds a template for each marker in the pages.
	Figures map[string]string
}

// runs are what one vidsim command does, for each of some clips.
type runs struct {
	// Scenario is a built-in example, or a file named from the module's root.
	Scenario string
	Clips    []string
	Runs     int
	Set      []string
	// Only, unless empty, lists the variants of an example that are run.
	Only []string
	// Flow is the one whose metrics need no prefix; by default "call".
	Flow       string
	KeepFrames bool `toml:"keep_frames"`
}

// tests are what one go test command runs.
type tests struct {
	Package string
	// Names lack the "Test" with which their functions begin.
	Names []string
	Flags []string
	Clips []string
}

// A campaign is named runs on one clip.
type campaign struct {
	runs
	name, clip string
}

func (c campaign) folderName() string {
	if c.clip == builtIn {
		return c.name
	}
	return c.name + "-" + c.clip
}

func (s study) campaigns() (all []campaign) {
	for _, name := range slices.Sorted(maps.Keys(s.Runs)) {
		r := s.Runs[name]
		if len(r.Clips) == 0 {
			r.Clips = []string{builtIn}
		}
		for _, clip := range r.Clips {
			all = append(all, campaign{r, name, clip})
		}
	}
	return all
}

// clips returns the outside clips that the study needs.
func (s study) clips() (names []string) {
	for _, r := range s.Runs {
		names = append(names, r.Clips...)
	}
	for _, t := range s.Tests {
		names = append(names, t.Clips...)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return name == builtIn })
}

func readStudies(folder string) (all []study, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, fmt.Errorf("%w; run this at the module's root", err)
	}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".toml" {
			continue
		}
		path := filepath.Join(folder, entry.Name())
		studies, err := readPart(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, s := range studies {
			if s.Name == "" || slices.ContainsFunc(all, func(other study) bool { return other.Name == s.Name }) {
				return nil, fmt.Errorf("%s: each study needs a name of its own, which %q is not", path, s.Name)
			}
			all = append(all, s)
		}
	}
	return all, nil
}

func readPart(path string) ([]study, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var part struct{ Study []study }
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&part); err != nil {
		if located, ok := errors.AsType[*toml.DecodeError](err); ok {
			line, _ := located.Position()
			return nil, fmt.Errorf("line %d: %w", line, located)
		}
		return nil, err
	}
	for _, s := range part.Study {
		// A mistake in a template should not wait for the runs.
		if _, err := s.templates(new(measurements)); err != nil {
			return nil, err
		}
	}
	return part.Study, nil
}
