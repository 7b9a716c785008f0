package campaign

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
)

// differences says, a phrase for each, how a second campaign differs from a
// first in anything but its name and its number of runs.
func differences(first, second *store.Manifest) (phrases []string) {
	before, paths := settingsOf(first.Scenario)
	after, laterPaths := settingsOf(second.Scenario)
	for _, path := range laterPaths {
		if _, known := before[path]; !known {
			paths = append(paths, path)
		}
	}
	for _, path := range paths {
		if before[path] != after[path] && !slices.Contains([]string{"name", "description", "runs", "folder"}, path) {
			phrases = append(phrases, fmt.Sprintf("%s: %s against %s", path, cmp.Or(before[path], "unset"), cmp.Or(after[path], "unset")))
		}
	}
	phrases = append(phrases, changedInputs(first, second)...)
	if first.Binary != second.Binary {
		phrases = append(phrases, "the vidsim binary")
	}
	if first.Extensions != second.Extensions {
		phrases = append(phrases, "the version of the program's extensions")
	}
	return phrases
}

// settingsOf reads a resolved scenario, which has one setting on each line.
func settingsOf(scenario string) (values map[string]string, order []string) {
	values = map[string]string{}
	section := ""
	for line := range strings.SplitSeq(scenario, "\n") {
		if strings.HasPrefix(line, "[") {
			section = strings.Trim(line, "[]") + "."
			continue
		}
		key, value, isSetting := strings.Cut(line, " = ")
		if section == "variants." && key == "name" {
			section = "variants." + strings.Trim(value, `"`) + "."
		}
		if isSetting {
			values[section+key], order = value, append(order, section+key)
		}
	}
	return values, order
}

func changedInputs(first, second *store.Manifest) (phrases []string) {
	names, known := map[string]bool{}, map[store.Input]bool{}
	for _, c := range first.Cases {
		for _, input := range c.Inputs {
			names[input.Name], known[input] = true, true
		}
	}
	for _, c := range second.Cases {
		for _, input := range c.Inputs {
			if names[input.Name] && !known[input] {
				phrases, known[input] = append(phrases, "the content of "+input.Name), true
			}
		}
	}
	return phrases
}

// chiefDifference is short enough for an error.
func chiefDifference(first, second *store.Manifest) string {
	phrases := differences(first, second)
	if len(phrases) == 0 {
		return "they differ in the order of their settings"
	}
	return "they differ in " + phrases[0] + andMore(len(phrases)-1)
}

// lackedBy returns the test of whether a campaign has no such case by the same name.
func lackedBy(m *store.Manifest) func(store.Case) bool {
	keys := map[string]string{}
	for _, c := range m.Cases {
		keys[c.Folder] = c.Key
	}
	return func(c store.Case) bool { return keys[c.Folder] != c.Key }
}

// covers reports whether a campaign has every case of an earlier one.
func covers(m, earlier *store.Manifest) bool { return !slices.ContainsFunc(earlier.Cases, lackedBy(m)) }

func sameCases(a, b *store.Manifest) bool { return covers(a, b) && covers(b, a) }

func andMore(n int) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf(" (and %d more)", n)
}
