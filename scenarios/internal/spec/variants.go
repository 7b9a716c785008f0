package spec

import (
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/nodes/call"
	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// A variant is how one entry of [[variants]] relates to the others, which it knows by index.
type variant struct {
	name     string
	baseline int
	match    *Match // with Case the index of a variant
	field    field
}

var matchOn = oneOf([]option[call.MatchOn]{{"cost", call.MatchCost}, {"distortion", call.MatchDistortion}, {"energy", call.MatchEnergy}}...)

func (l *loader) readVariants(root *field) {
	list := root.child("variants")
	names := &directory{noun: "variant", places: map[string]document.Place{}}
	index := map[string]int{}
	tables := make([]*table, len(l.plan.Variants))
	for i, v := range l.plan.Variants {
		t := &table{field: field{reader: root.reader, value: v.Table, parent: &list, key: strconv.Itoa(i)}}
		name := required(t, "name", newName)
		if first, twice := names.places[name]; twice {
			t.child("name").errorf("there is already a variant %q, at %s", name, first.Cite())
		} else if name == "" {
			names.incomplete = true
		} else {
			t.key, index[name], names.places[name], names.keys = name, i, t.place(), append(names.keys, name)
		}
		tables[i], l.variants = t, append(l.variants, variant{name: name, field: t.field})
	}
	for i, t := range tables {
		l.variants[i].relate(t, i, func(f field) int {
			name, found := names.find(f)
			if found && index[name] == i {
				f.errorf("%q is this variant itself; name another", name)
			} else if found {
				return index[name]
			}
			return noCase
		})
	}
	l.checkLoops()
}

func (v *variant) relate(t *table, index int, other decoder[int]) {
	t.ask("set")
	v.match = optional(t, "match", tableOf(func(t *table) *Match {
		match := &Match{Case: required(t, "variant", other), On: required(t, "on", matchOn)}
		if !t.has("variant") || match.Case == noCase {
			return nil
		}
		return match
	}), nil)
	switch {
	case v.match != nil:
		v.baseline = v.match.Case
	case index == 0:
		v.baseline = noCase
	}
	v.baseline = optional(t, "baseline", other, v.baseline)
	t.finish()
}

// checkLoops reports each loop of matches at its first variant.
func (l *loader) checkLoops() {
	reachedFrom := make([]int, len(l.variants)) // the variant whose walk came by first, counted from 1
	for start := range l.variants {
		at := start
		for ; reachedFrom[at] == 0 && l.variants[at].match != nil; at = l.variants[at].match.Case {
			reachedFrom[at] = start + 1
		}
		if reachedFrom[at] != start+1 {
			continue
		}
		loop := []string{l.variants[at].name}
		for next := l.variants[at].match.Case; next != at; next = l.variants[next].match.Case {
			loop = append(loop, l.variants[next].name)
		}
		l.variants[at].field.child("match").errorf("the matches form a loop, so none can run first: %.300s",
			strings.Join(quoteAll(append(loop, loop[0])), " -> "))
	}
}
