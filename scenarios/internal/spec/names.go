package spec

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// checkName reports whether a name is fit for tables, messages and file names.
func checkName(f field, name string) bool {
	switch {
	case strings.TrimSpace(name) == "":
		f.errorf("the name is empty")
	case strings.TrimSpace(name) != name:
		f.errorf("the name %q starts or ends with a space", name)
	case utf8.RuneCountInString(name) > maxNameLength:
		f.errorf("the name is longer than the limit of %d characters", maxNameLength)
	case strings.ContainsFunc(name, unicode.IsControl):
		f.errorf("the name %q has a control character", name)
	default:
		return true
	}
	return false
}

func newName(f field) string {
	text, ok := f.text()
	if !ok || !checkName(f, text) {
		return ""
	}
	return document.Normal(text)
}

// A mention is one name that a field refers to.
type mention struct {
	name  string
	field field
}

// mentions decodes names, with ranges such as "load{1..50}" expanded.
func mentions(f field) []mention {
	return slices.Concat(listOf(func(f field) (list []mention) {
		name, ok := f.text()
		name = document.Normal(name)
		switch names, err := document.ParseRange(name); {
		case !ok:
		case err != nil:
			f.errorf("%v", err)
		case names == nil:
			list = []mention{{name, f}}
		case names.Last-names.First >= maxNodes:
			f.errorf("the range has more names than the limit of %d", maxNodes)
		default:
			for i := names.First; i <= names.Last; i++ {
				list = append(list, mention{names.Name(i), f})
			}
		}
		return list
	})(f)...)
}

// in reports whether the directory has the name, and complains if not.
func (r mention) in(d *directory) bool {
	_, found := d.find(r.field.holding(r.name))
	return found
}

func namesIn(d *directory, f field) (names []string) {
	for _, r := range mentions(f) {
		if !r.in(d) {
			return nil
		}
		names = append(names, r.name)
	}
	return names
}

func nodeList(f field) []string { return namesIn(f.nodeNames, f) }

// nodeName is empty after a mistake.
func nodeName(f field) string {
	if name, found := f.nodeNames.find(f); found {
		return name
	}
	return ""
}

// eachNode visits a table whose keys are nodes, or ranges of them.
func eachNode(f field, visit func(entry field, node string)) {
	if !f.checkTable() {
		return
	}
	seen := map[string]bool{}
	for _, key := range f.value.Keys() {
		entry := f.child(key)
		for _, node := range nodeList(entry.holding(key)) {
			if seen[node] {
				entry.errorf("%q is in the table twice", node)
			}
			seen[node] = true
			visit(entry, node)
		}
		if f.stopped() {
			return
		}
	}
}

// readEnds returns two different nodes, or empty names.
func readEnds(t *table) (from, to string) {
	from, to = required(t, "from", nodeName), required(t, "to", nodeName)
	if from == to && from != "" {
		t.child("to").errorf("both ends are %q; name two different nodes", to)
	} else if from != "" && to != "" {
		return from, to
	}
	return "", ""
}
