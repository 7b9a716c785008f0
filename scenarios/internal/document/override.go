package document

import (
	"fmt"
	"slices"
	"strings"
)

// This file decides what happens when two settings meet. None may vanish
// without a word.

// within returns what an edit holds at a path further in, or nil.
func (e Edit) within(path Path) *Value {
	if !e.Path.covers(path) {
		return nil
	}
	return e.Value.At(path[len(e.Path):])
}

// lastOf drops the flags that a later one replaces.
func (p *Plan) lastOf(flags []Edit) (kept []Edit) {
	for i, flag := range flags {
		later := slices.IndexFunc(flags[i+1:], func(other Edit) bool { return other.Path.covers(flag.Path) })
		if later < 0 {
			kept = append(kept, flag)
		} else {
			p.report(warning(flag.Value.Place, nil, "has no effect, because %v replaces it", flags[i+1+later].Value.Place))
		}
	}
	return kept
}

// restructure applies a flag that changes the variants or the sweep themselves.
// What follows "sweep" or a variant's "set" is a path, however the file spells it.
func (p *Plan) restructure(root *Value, flag Edit) *Value {
	depth := 1
	if flag.Path[0] == "variants" {
		depth = 3
	}
	if len(flag.Path) > depth && (depth == 1 || flag.Path[2] == "set") {
		table, target := flag.Path[:depth], flag.Path[depth:]
		if quoted, err := ParsePath(target[0]); err == nil && len(target) == 1 {
			target = quoted
		}
		value := *flag.Value
		value.quoted = true
		root = withoutPath(root, table, target)
		flag = Edit{table.With(keyFor(root.At(table), target)), &value}
	}
	changed, problems := Apply(root, []Edit{flag})
	p.Problems = append(p.Problems, problems...)
	return changed
}

// keyFor returns the key under which a table of paths holds, or would hold, a path.
func keyFor(table *Value, path Path) string {
	for _, key := range table.Keys() {
		if spelt, _ := ParsePath(key); slices.Equal(spelt, path) {
			return key
		}
	}
	return path.String()
}

// withoutPath removes a path that a table of paths spells as nested keys.
func withoutPath(root *Value, table, path Path) *Value {
	full := slices.Concat(table, path)
	if len(path) < 2 || root.At(full) == nil || root.At(full[:len(table)+1]).quoted {
		return root
	}
	for len(full) > len(table)+1 && len(root.At(full[:len(full)-1]).Keys()) == 1 {
		full = full[:len(full)-1]
	}
	if parent := root.At(full[:len(full)-1]); parent.Kind == Table {
		root, _ = Apply(root, []Edit{{full[:len(full)-1], parent.With(full[len(full)-1], nil)}})
	}
	return root
}

// checkOverlaps refuses a sweep that would undo a variant's setting, and warns
// of one that replaces a part of a setting.
func (p *Plan) checkOverlaps() {
	for _, axis := range p.Sweep {
		for _, variant := range p.Variants {
			for _, edit := range variant.Edits {
				if axis.Path.covers(edit.Path) {
					p.report(mistake(edit.Value.Place, edit.Path, "variant %q sets this, but the sweep of %s at %s would replace it; keep one of the two",
						variant.Name(), axis.Label, axis.Place.Cite()))
				} else if hidden := edit.within(axis.Path); hidden != nil {
					p.report(warning(hidden.Place, axis.Path, "the sweep at %s replaces this value of variant %q", axis.Place.Cite(), variant.Name()))
				}
			}
		}
		p.checkNestedAxes(axis)
	}
}

func (p *Plan) checkNestedAxes(inner Axis) {
	for _, outer := range p.Sweep {
		if len(outer.Path) >= len(inner.Path) || !outer.Path.covers(inner.Path) {
			continue
		}
		for _, value := range outer.Values {
			if hidden := (Edit{outer.Path, value}).within(inner.Path); hidden != nil {
				p.report(warning(hidden.Place, inner.Path, "the sweep at %s replaces this value", inner.Place.Cite()))
			}
		}
	}
}

// Override makes an edit hold in every case, whatever the variants and the sweep say.
func (p *Plan) Override(flag Edit) {
	swept := p.overrideSweep(flag)
	// A table has no place for one member of a range, but a variant's paths have.
	ofMember := rangeOf(p.Base, flag.Path) != ""
	var replaced []string
	inBase := false
	for i := range p.Variants {
		variant := &p.Variants[i]
		if variant.giveWay(flag.Path) {
			replaced = append(replaced, fmt.Sprintf("%q", variant.Name()))
		}
		switch {
		case swept:
		case ofMember || slices.ContainsFunc(variant.Edits, func(e Edit) bool { return e.Path.covers(flag.Path) }):
			variant.add(flag)
		default:
			inBase = true
		}
	}
	if len(replaced) > 0 {
		p.report(warning(flag.Value.Place, flag.Path, "also replaces the value set by variant %s", strings.Join(replaced, ", ")))
	}
	if inBase {
		var problems []Problem
		p.Base, problems = Apply(p.Base, []Edit{flag})
		p.Problems = append(p.Problems, problems...)
	}
}

// OverrideIn is Override for one variant alone.
func (p *Plan) OverrideIn(variant int, flag Edit) {
	v := &p.Variants[variant]
	if v.giveWay(flag.Path) {
		p.report(warning(flag.Value.Place, flag.Path, "also replaces the value set by variant %q", v.Name()))
	}
	if !p.overrideSweep(flag) {
		v.add(flag)
	}
}

// giveWay drops the edits at or under a path, and reports whether the variant had a value there.
func (v *Variant) giveWay(path Path) (had bool) {
	v.Edits = slices.DeleteFunc(v.Edits, func(e Edit) bool {
		had = had || path.covers(e.Path) || e.within(path) != nil
		return path.covers(e.Path)
	})
	return had
}

func (v *Variant) add(edit Edit) {
	v.Edits = append(v.Edits, edit)
	slices.SortStableFunc(v.Edits, outerFirst)
}

// overrideSweep pins the axes for which a flag has a value, and writes it into
// the values of those that hold its path. It reports whether the sweep now
// carries the whole flag to every case.
func (p *Plan) overrideSweep(flag Edit) (carried bool) {
	for i := range p.Sweep {
		axis := &p.Sweep[i]
		carried = carried || axis.Path.covers(flag.Path)
		if pinned := flag.within(axis.Path); pinned != nil {
			axis.Values = []*Value{pinned}
		} else if axis.Path.covers(flag.Path) {
			p.overrideValues(axis, flag)
		}
	}
	return carried
}

func (p *Plan) overrideValues(axis *Axis, flag Edit) {
	if slices.ContainsFunc(axis.Values, func(v *Value) bool { return Edit{axis.Path, v}.within(flag.Path) != nil }) {
		p.report(warning(flag.Value.Place, flag.Path, "also replaces a part of the values swept at %s", axis.Place.Cite()))
	}
	axis.Values = slices.Clone(axis.Values)
	for i, value := range axis.Values {
		if changed, err := flag.applyTo(value, len(axis.Path)); err != nil {
			p.report(flag.failed(err))
		} else {
			axis.Values[i] = changed
		}
	}
}
