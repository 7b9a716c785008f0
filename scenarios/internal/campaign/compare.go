package campaign

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
)

// Compare sets the results in two folders side by side. It writes to neither.
func Compare(firstRoot, secondRoot string) (*results.Comparison, error) {
	first, err := openArchive(firstRoot, store.Published)
	if err != nil {
		return nil, err
	}
	second, err := openArchive(secondRoot, store.Published)
	if err != nil {
		return nil, err
	}
	c := &results.Comparison{
		Names: [2]string{firstRoot, secondRoot}, Changes: differences(first.manifest, second.manifest),
		// Runs of one seed and number meet the same luck; others have nothing in common.
		Paired: first.manifest.Seed == second.manifest.Seed,
	}
	pairs := pairCases(first.manifest.Cases, second.manifest.Cases)
	for side, a := range []archive{first, second} {
		for i := range a.manifest.Cases {
			if !slices.ContainsFunc(pairs, func(pair [2]int) bool { return pair[side] == i }) {
				c.Alone[side] = append(c.Alone[side], a.manifest.Cases[i].Label())
			}
		}
	}
	if len(pairs) == 0 {
		return nil, OptionError{fmt.Errorf("%s and %s have no case in common: one has %q%s, and the other %q%s", firstRoot, secondRoot,
			c.Alone[0][0], andMore(len(c.Alone[0])-1), c.Alone[1][0], andMore(len(c.Alone[1])-1))}
	}
	for _, pair := range pairs {
		if err := compareCase(c, [2]archive{first, second}, pair); err != nil {
			return nil, OptionError{err}
		}
	}
	return c, nil
}

// pairCases pairs the cases of one variant that agree on every path that has
// several values in either folder. A path swept in one folder alone does not
// count. Nor do names, where each folder has a single variant.
func pairCases(first, second []store.Case) (pairs [][2]int) {
	varies := func(cases []store.Case, value func(store.Case) string) bool {
		return slices.ContainsFunc(cases, func(c store.Case) bool { return value(c) != value(cases[0]) })
	}
	traits := []func(store.Case) string{func(c store.Case) string { return c.Variant }}
	for _, setting := range first[0].Point {
		isPath := func(s results.Setting) bool { return s.Path == setting.Path }
		if slices.ContainsFunc(second[0].Point, isPath) {
			traits = append(traits, func(c store.Case) string { return c.Point[max(0, slices.IndexFunc(c.Point, isPath))].Text })
		}
	}
	traits = slices.DeleteFunc(traits, func(trait func(store.Case) string) bool { return !varies(first, trait) && !varies(second, trait) })
	identity := func(c store.Case) string {
		var text strings.Builder
		for _, trait := range traits {
			fmt.Fprintf(&text, "%q", trait(c))
		}
		return text.String()
	}
	partners := map[string][]int{}
	for j, c := range second {
		partners[identity(c)] = append(partners[identity(c)], j)
	}
	for i, c := range first {
		for _, j := range partners[identity(c)] {
			pairs = append(pairs, [2]int{i, j})
		}
	}
	return pairs
}

func compareCase(c *results.Comparison, sides [2]archive, pair [2]int) error {
	first, second := &sides[0].manifest.Cases[pair[0]], &sides[1].manifest.Cases[pair[1]]
	var err error
	c.Add([2]string{first.Label(), second.Label()}, func(yield func([2]*results.Run) bool) {
		for number := 1; number <= max(first.Included.Last(), second.Included.Last()); number++ {
			var runs [2]*results.Run
			for side, a := range sides {
				if runs[side], err = a.included(pair[side], number); err != nil {
					return
				}
			}
			if !yield(runs) {
				return
			}
		}
	})
	return err
}
