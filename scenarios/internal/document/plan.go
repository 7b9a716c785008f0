package document

import (
	"cmp"
	"slices"
	"strconv"
)

// A Plan is a scenario taken apart: what all cases share, and what makes them differ.
type Plan struct {
	// Base is the file without its variants and sweep.
	Base     *Value
	Variants []Variant // at least one
	Sweep    []Axis
	Problems []Problem

	// shared lists the top-level keys that cannot vary by case.
	shared []string
}

// A Variant is one entry of [[variants]].
type Variant struct {
	// Table holds its keys other than "set".
	Table *Value
	Edits []Edit
}

// Name returns the variant's name, which nothing has checked yet.
func (v *Variant) Name() string {
	if name := v.Table.Get("name"); name != nil {
		return name.Text
	}
	return ""
}

// An Axis is one swept path.
type Axis struct {
	// Label is the path as it was written.
	Label  string
	Path   Path
	Place  Place
	Values []*Value
}

// NewPlan takes a file apart, and applies the command line's edits on top of
// its variants and sweep. The keys named as shared may not vary by case.
func NewPlan(root *Value, flags []Edit, shared []string) *Plan {
	p := &Plan{shared: append([]string{"variants", "sweep"}, shared...)}
	var overrides []Edit
	for _, flag := range p.lastOf(flags) {
		if flag.Path[0] == "variants" || flag.Path[0] == "sweep" {
			root = p.restructure(root, flag)
		} else {
			overrides = append(overrides, flag)
		}
	}
	p.Base = root.With("variants", nil).With("sweep", nil)
	p.readVariants(root.Get("variants"))
	p.readSweep(root.Get("sweep"))
	p.checkOverlaps()
	for _, flag := range overrides {
		p.Override(flag)
	}
	return p
}

func (p *Plan) report(problem Problem) { p.Problems = append(p.Problems, problem) }

func (p *Plan) readVariants(list *Value) {
	if list != nil && list.Kind != Array {
		p.report(mistake(list.Place, Path{"variants"}, "is %s; start each variant with [[variants]], in double brackets", list.Describe()))
	} else if list != nil {
		for i, table := range list.Items {
			path := Path{"variants", strconv.Itoa(i)}
			if table.Kind != Table {
				p.report(mistake(table.Place, path, "is %s; a variant is a table with a name", table.Describe()))
				continue
			}
			p.Variants = append(p.Variants, Variant{table.With("set", nil), p.readSet(table.Get("set"), path.With("set"))})
		}
	}
	if len(p.Variants) == 0 {
		table := newTable(p.Base.Place)
		table.Implied = true
		table.put("name", NewString("default", table.Place))
		p.Variants = []Variant{{Table: table}}
	}
}

// readSet puts outer paths first, since TOML gives the order of keys no meaning.
func (p *Plan) readSet(set *Value, where Path) (edits []Edit) {
	p.eachPath(set, where, func(_ string, edit Edit) { edits = append(edits, edit) })
	slices.SortStableFunc(edits, outerFirst)
	return edits
}

func outerFirst(a, b Edit) int { return cmp.Compare(len(a.Path), len(b.Path)) }

func (p *Plan) readSweep(sweep *Value) {
	p.eachPath(sweep, Path{"sweep"}, func(label string, edit Edit) {
		if list := edit.Value; len(list.Items) == 0 {
			p.report(mistake(list.Place, Path{"sweep", label}, `needs a list of one or more values, such as ["100ms", "200ms"]`))
		} else {
			p.Sweep = append(p.Sweep, Axis{label, edit.Path, list.Place, list.Items})
		}
	})
}

// eachPath visits the settings of a `set` or a sweep. A quoted key is a path;
// plain keys nest, and each of their leaves is a setting.
func (p *Plan) eachPath(table *Value, where Path, visit func(label string, edit Edit)) {
	if table != nil && table.Kind != Table {
		p.report(mistake(table.Place, where, `is %s; write a table whose keys are paths, such as "flows.call.rate"`, table.Describe()))
	}
	seen := map[string]Place{}
	once := func(label string, edit Edit) {
		if first, twice := seen[edit.Path.String()]; twice {
			p.report(mistake(edit.Value.Place, edit.Path, "is already set at %s; keep one of the two", first.Cite()))
			return
		}
		if seen[edit.Path.String()] = edit.Value.Place; len(seen) == maxSettings+1 {
			p.report(mistake(edit.Value.Place, where, "has more paths than the limit of %d", maxSettings))
		} else if len(seen) <= maxSettings {
			visit(label, edit)
		}
	}
	for _, key := range table.Keys() {
		value := table.Get(key)
		path, err := ParsePath(key)
		switch {
		case err != nil:
			p.report(mistake(value.Place, where.With(key), "%v", err))
		case slices.Contains(p.shared, path[0]):
			p.report(mistake(value.Place, path, "is the same for all cases, so no variant or sweep can set it"))
		case value.quoted || !bareKey.MatchString(key):
			once(key, Edit{path, value})
		default:
			p.eachLeaf(Edit{path, value}, once)
		}
	}
}

// maxSettings bounds the paths of one variant or of the sweep.
const maxSettings = 1000

func (p *Plan) eachLeaf(edit Edit, visit func(string, Edit)) {
	switch {
	case edit.Value.Kind != Table:
		visit(edit.Path.String(), edit)
	case len(edit.Value.keys) == 0:
		p.report(mistake(edit.Value.Place, edit.Path, "an empty table merges and so changes nothing; to replace the value, put its whole path in quotes"))
	}
	for _, key := range edit.Value.keys {
		p.eachLeaf(Edit{edit.Path.With(key), edit.Value.Get(key)}, visit)
	}
}

// Points returns how many points the sweep has, or more than limit if it has more.
func (p *Plan) Points(limit int) int {
	points := 1
	for _, axis := range p.Sweep {
		points = int(min(int64(points)*int64(len(axis.Values)), int64(limit)+1))
	}
	return points
}

// Choices returns the index of each axis's value at a point. The last axis changes fastest.
func (p *Plan) Choices(point int) []int {
	choices := make([]int, len(p.Sweep))
	for i, axis := range slices.Backward(p.Sweep) {
		choices[i], point = point%len(axis.Values), point/len(axis.Values)
	}
	return choices
}

// Point returns each axis's value at a point.
func (p *Plan) Point(point int) (values []*Value) {
	for i, choice := range p.Choices(point) {
		values = append(values, p.Sweep[i].Values[choice])
	}
	return values
}

// Case returns the tree of one variant at one point.
func (p *Plan) Case(variant, point int) (*Value, []Problem) {
	var swept []Edit
	for i, value := range p.Point(point) {
		swept = append(swept, Edit{p.Sweep[i].Path, value})
	}
	slices.SortStableFunc(swept, outerFirst)
	return Apply(p.Base, slices.Concat(p.Variants[variant].Edits, swept))
}
