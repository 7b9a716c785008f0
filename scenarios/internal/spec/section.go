package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// A member is one of the names for which a range stands.
type member struct {
	name          string
	number, index int // as in the name, and counted from zero
}

// A directory holds the names that a section defines.
type directory struct {
	noun   string
	keys   []string // as written, with ranges unexpanded
	places map[string]document.Place
	// unused holds the entries to which nothing has referred so far.
	unused map[string]field
	// incomplete is true if a mistake may have hidden names, so that missing one means nothing.
	incomplete bool
}

// find decodes a field that refers to one of the names.
func (d *directory) find(f field) (name string, found bool) {
	name, ok := f.text()
	name = document.Normal(name)
	if _, found = d.places[name]; found || !ok {
		delete(d.unused, name)
		return name, found
	}
	switch {
	case d.incomplete:
		f.findings.errors++
	case strings.Contains(name, "{i}"):
		f.errorf("%q has {i}, which is replaced only in an entry whose name has a range, such as {1..50}", name)
	default:
		f.unknown(fmt.Sprintf("there is no %s %.60q", d.noun, name), name, d.keys)
	}
	return name, false
}

// A section is a top-level table of named entries.
type section struct {
	noun  string
	limit int64
	// repeats is true if names may hold ranges.
	repeats bool
	// referred is true if an entry is of no use unless something refers to it.
	referred bool
	// defining are the keys of which a new entry has at least one. A path to
	// an entry with none of them has most likely a misspelt name.
	defining []string
	builtIn  []string
}

// expectedNames lets room be made at once. It follows checkCounts, and is zero past a limit.
func expectedNames(f field) int {
	if f.findings.full() {
		return 0
	}
	return int(f.value.CountNames())
}

// each visits the entries in order, with ranges expanded.
func (s section) each(f field, visit func(entry field, name string)) *directory {
	d := &directory{noun: s.noun, keys: slices.Clone(s.builtIn), places: make(map[string]document.Place, min(expectedNames(f), int(s.limit))), unused: map[string]field{}}
	for _, name := range s.builtIn {
		d.places[name] = document.Place{}
	}
	switch {
	case f.value == nil:
		d.incomplete = f.misspeltSection
		return d
	case !f.isTable():
		f.errorf("is %s; write a table of names, under [%s] in single brackets", f.value.Describe(), f.key)
	case f.findings.full() || !s.checkCount(f):
	default:
		var strays []field
		for _, key := range f.value.Keys() {
			if entry := f.child(key); s.isStray(entry) {
				strays = append(strays, entry)
			} else {
				s.expand(entry, d, visit)
			}
		}
		for _, entry := range strays {
			entry.unknown(fmt.Sprintf("there is no %s %.60q", s.noun, entry.key), entry.key, d.keys)
		}
		return d
	}
	d.incomplete = true
	return d
}

func (s section) checkCount(f field) bool {
	count := f.value.CountNames()
	if count > s.limit {
		f.stopf("there are %d, which is more than the limit of %d", count, s.limit)
	}
	return count <= s.limit
}

func (s section) isStray(entry field) bool {
	defines := func(key string) bool { return entry.value.Get(key) != nil }
	return entry.value.Implied && !slices.Contains(s.builtIn, entry.key) && !slices.ContainsFunc(s.defining, defines)
}

func (s section) expand(entry field, d *directory, visit func(field, string)) {
	define := func(entry field, name string) {
		if first := d.places[name]; first.Source != nil {
			entry.errorf("the %s %q is also defined at %s", s.noun, name, first.Cite())
			return
		}
		if d.places[name] = entry.place(); s.referred {
			d.unused[name] = entry
		}
		checkName(entry, name)
		visit(entry, name)
	}
	if !slices.Contains(s.builtIn, entry.key) {
		d.keys = append(d.keys, entry.key)
	}
	names, err := document.ParseRange(entry.key)
	switch {
	case entry.stopped():
		d.incomplete = true
	case err == nil && names == nil:
		define(entry, entry.key)
	case !s.repeats:
		entry.errorf("only nodes, links and flows can be repeated; take the braces out of the name")
		d.incomplete = true
	case err != nil:
		entry.errorf("%v", err)
		d.incomplete = true
	default:
		for i := names.First; i <= names.Last && !entry.stopped(); i++ {
			one := entry
			one.member = &member{name: names.Name(i), number: i, index: i - names.First}
			one.value = entry.value.Instance(one.member.name)
			define(one, one.member.name)
		}
		entry.member = nil
	}
}
