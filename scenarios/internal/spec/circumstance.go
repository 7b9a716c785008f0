package spec

import (
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// circumstance names the variant or swept value that a finding depends on, if any.
func (l *loader) circumstance(found *finding) string {
	if len(found.cases) == 0 {
		return ""
	}
	if owner := l.owner(found.Place); owner != "" {
		return owner
	}
	if len(found.cases) == l.checked {
		return ""
	}
	variants := len(l.plan.Variants)
	if guilty := l.explains(found, func(c int) int { return c % variants }); guilty != nil {
		return l.inVariants(guilty)
	}
	for a, axis := range l.plan.Sweep {
		if guilty := l.explains(found, func(c int) int { return l.plan.Choices(c / variants)[a] }); guilty != nil {
			return withValue(axis, axis.Values[guilty[0]]) + andOthers(len(guilty)-1, "value")
		}
	}
	first := found.cases[0]
	text := l.inVariants([]int{first % variants})
	for a, value := range l.plan.Point(first / variants) {
		text += ", " + withValue(l.plan.Sweep[a], value)
	}
	return text + andOthers(len(found.cases)-1, "case")
}

// owner names the variant or swept value in which a place lies.
func (l *loader) owner(place document.Place) string {
	if place.Source.Flag > 0 {
		return ""
	}
	for _, variant := range l.plan.Variants {
		if slices.ContainsFunc(variant.Edits, func(e document.Edit) bool { return e.Value.Holds(place) }) {
			return fmt.Sprintf("in variant %q", variant.Name())
		}
	}
	for _, axis := range l.plan.Sweep {
		for _, value := range axis.Values {
			if value.Holds(place) {
				return fmt.Sprintf("in the sweep of %s, at %.60s", axis.Label, value.Short())
			}
		}
	}
	return ""
}

// explains returns the groups that have a finding, if they have it in all their cases.
func (l *loader) explains(found *finding, groupOf func(c int) int) (groups []int) {
	guilty := map[int]bool{}
	for _, c := range found.cases {
		if group := groupOf(c); !guilty[group] {
			guilty[group], groups = true, append(groups, group)
		}
	}
	for c := range l.checked {
		if _, has := slices.BinarySearch(found.cases, c); !has && guilty[groupOf(c)] {
			return nil
		}
	}
	return groups
}

func (l *loader) inVariants(indices []int) string {
	first := l.plan.Variants[indices[0]]
	if first.Table.Implied {
		return "in the sweep"
	}
	return fmt.Sprintf("in variant %q of %s", first.Name(), first.Table.Place.Cite()) + andOthers(len(indices)-1, "variant")
}

func withValue(axis document.Axis, value *document.Value) string {
	return fmt.Sprintf("with %s = %.60s of %s", axis.Label, value.Short(), value.Place.Cite())
}

func andOthers(n int, noun string) string {
	switch n {
	case 0:
		return ""
	case 1:
		return ", and one other " + noun
	}
	return fmt.Sprintf(", and %d other %ss", n, noun)
}
