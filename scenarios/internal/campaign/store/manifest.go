package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/sim"
)

// Format numbers the layout of the store. Every later vidsim must read format 1.
const Format = 1

const (
	// Planned names the manifest of the campaign that was last started.
	Planned = folder.Private + "/planned.json"
	// Published names that of the campaign which the result files describe.
	Published = folder.Private + "/published.json"
)

// A Manifest says all that is needed to turn stored runs into results.
type Manifest struct {
	Format      int    `json:"format"`
	Name        string `json:"name"`
	Description string `json:"description"`
	Seed        uint64 `json:"seed"`
	Runs        int    `json:"runs"`
	// Binary is the checksum of the program that does the runs.
	Binary string `json:"binary"`
	// Extensions is the version of that program's own models, if any are used.
	Extensions string `json:"extensions,omitempty"`
	// Scenario is the text of scenario.toml.
	Scenario string `json:"scenario"`
	Cases    []Case `json:"cases"`
}

// A Case is one variant at one point of the sweep.
type Case struct {
	Variant  string            `json:"variant"`
	Point    []results.Setting `json:"point"`
	Baseline int               `json:"baseline"`
	// Duration and Warmup let a merge warn as a run does. They are zero if unknown.
	Duration sim.Time `json:"duration_ns,omitempty"`
	Warmup   sim.Time `json:"warmup_ns,omitempty"`
	// Key is a hash of all that decides the result of a run, but for its number.
	Key    string  `json:"key"`
	Inputs []Input `json:"inputs,omitempty"`
	// Folder is the case's name among the kept files.
	Folder string `json:"folder"`
	// Included holds the runs in the result files. Only Published has it.
	Included Numbers `json:"included,omitempty"`
}

// An Input is a file that a case reads.
type Input struct {
	Name string `json:"name"` // without its folder
	Sum  string `json:"sum"`
}

// Blank returns the case as a summary has it before any run.
func (c *Case) Blank() results.Case {
	return results.Case{Variant: c.Variant, Point: c.Point, Baseline: c.Baseline}
}

// Label names the case by its variant and its point.
func (c *Case) Label() string { return new(c.Blank()).Label() }

// Blanks returns Blank of each case.
func (m *Manifest) Blanks() []results.Case {
	cases := make([]results.Case, len(m.Cases))
	for i := range cases {
		cases[i] = m.Cases[i].Blank()
	}
	return cases
}

// Encode returns the content of the manifest's file.
func (m *Manifest) Encode() ([]byte, error) {
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	encoder.SetEscapeHTML(false) // swept values must come back as they were written
	err := encoder.Encode(m)
	return data.Bytes(), err
}

// Manifest reads Planned or Published. It returns nil if there is none.
func (s Store) Manifest(name string) (*Manifest, error) {
	path := filepath.Join(s.Root, filepath.FromSlash(name))
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	m := new(Manifest)
	err = json.Unmarshal(data, m)
	switch {
	case m.Format > Format:
		return nil, fmt.Errorf("%s is in format %d, which needs a newer vidsim", s.Root, m.Format)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	case !m.sound():
		return nil, fmt.Errorf("%s is damaged", path)
	}
	return m, nil
}

var keyPattern = regexp.MustCompile(`^[0-9a-f]{32}$`)

// sound guards against indexes and names that lead astray, since folders are passed around.
func (m *Manifest) sound() bool {
	return m.Format > 0 && m.Runs > 0 && len(m.Cases) > 0 && !slices.ContainsFunc(m.Cases, func(c Case) bool {
		return !keyPattern.MatchString(c.Key) || !isFileName(c.Folder) || c.Baseline < -1 || c.Baseline >= len(m.Cases) ||
			len(c.Point) != len(m.Cases[0].Point) || c.Included.Last() > m.Runs
	})
}

func isFileName(name string) bool {
	return filepath.IsLocal(name) && name != "." && !strings.ContainsAny(name, "/\\\n")
}

// Plan records the campaign that is about to start.
func (s Store) Plan(m *Manifest) error {
	data, err := m.Encode()
	if err != nil {
		return err
	}
	return s.Put(Planned, data)
}
