package campaign

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"path/filepath"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

// Cases returns the cases of a scenario as its summary has them before any run.
func Cases(scenario *spec.Scenario) []results.Case {
	cases := make([]results.Case, len(scenario.Cases))
	for i, c := range scenario.Cases {
		cases[i] = results.Case{Variant: c.Variant, Baseline: c.Baseline}
		for _, setting := range c.Point {
			cases[i].Point = append(cases[i].Point, results.Setting(setting))
		}
	}
	return cases
}

// newManifest describes a scenario, and gives each case the key of its stored runs.
func newManifest(s *spec.Scenario) (*store.Manifest, error) {
	binary, err := binarySum()
	if err != nil {
		return nil, fmt.Errorf("cannot read this program's own file, by which stored runs are known: %w", err)
	}
	m := &store.Manifest{
		Format: store.Format, Name: s.Name, Description: s.Description, Seed: s.Seed, Runs: s.Runs,
		Binary: binary, Extensions: s.ExtensionsVersion, Scenario: string(s.Resolved),
	}
	folders, sums := caseFolders(s.Cases), map[string]string{}
	for i, c := range Cases(s) {
		inputs, err := describeInputs(s.Cases[i].Inputs, sums)
		if err != nil {
			return nil, err
		}
		m.Cases = append(m.Cases, store.Case{
			Variant: c.Variant, Point: c.Point, Baseline: c.Baseline, Inputs: inputs, Folder: folders[i],
			Duration: s.Cases[i].Simulation.Duration, Warmup: s.Cases[i].Simulation.Warmup,
		})
	}
	twins := map[string]int{}
	for i := range m.Cases {
		// Cases with the same settings still need files of their own.
		lineage := describeLineage(s, m, i)
		twins[lineage]++
		key := sha256.Sum256(fmt.Appendf(nil, "%s %q %d %s %d", binary, m.Extensions, s.Seed, lineage, twins[lineage]))
		m.Cases[i].Key = hex.EncodeToString(key[:16])
	}
	return m, s.CheckInputs()
}

// describeInputs leaves out the files' folders, which differ between machines.
// Their names count, since that of a raw clip gives its size.
func describeInputs(paths []string, sums map[string]string) (inputs []store.Input, err error) {
	for _, path := range paths {
		if sums[path] == "" {
			if sums[path], err = folder.Checksum(path); err != nil {
				return nil, err
			}
		}
		inputs = append(inputs, store.Input{Name: filepath.Base(path), Sum: sums[path]})
	}
	return inputs, nil
}

// describeLineage covers a case and those that it matches, but not their places in the scenario.
func describeLineage(s *spec.Scenario, m *store.Manifest, index int) string {
	c := &s.Cases[index]
	text := fmt.Sprintf("%s %q", c.Fingerprint, m.Cases[index].Inputs)
	if c.Match == nil {
		return text
	}
	manner := *c.Match
	manner.Case = 0
	return fmt.Sprintf("%s matches %v %s", text, manner, describeLineage(s, m, c.Match.Case))
}
