package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/sim"
)

const bestEffort = "best-effort"

var classSection = section{noun: "class", limit: links.CodePoints, referred: true, defining: []string{"dscp"}, builtIn: []string{bestEffort}}

// readClasses puts best effort first, and the others in the file's order.
func (r *reader) readClasses(f field) {
	r.simulation.Classes = []links.Class{{Name: bestEffort}}
	r.classByName = map[string]links.Class{bestEffort: {Name: bestEffort}}
	owners := map[links.DSCP]string{links.BestEffort: bestEffort}
	r.classNames = classSection.each(f, func(entry field, name string) {
		class := within(entry, func(t *table) links.Class {
			return links.Class{
				DSCP:  readCodePoint(t, name, owners),
				Price: sim.Price(optional(t, "price", number(0, 1e12), 0)),
				Rate:  optional(t, "rate", anyRate, 0),
			}
		})
		class.Name = name
		if r.classByName[name] = class; name == bestEffort {
			r.simulation.Classes[0] = class
		} else {
			r.simulation.Classes = append(r.simulation.Classes, class)
		}
	})
}

func readCodePoint(t *table, class string, owners map[links.DSCP]string) (dscp links.DSCP) {
	if class == bestEffort {
		if optional(t, "dscp", parsed(links.ParseDSCP), links.BestEffort) != links.BestEffort {
			t.child("dscp").errorf("best-effort always has DSCP 0; give this class another name")
		}
		return links.BestEffort
	}
	if t.fails(func() { dscp = required(t, "dscp", parsed(links.ParseDSCP)) }) {
		return dscp
	}
	if owner, taken := owners[dscp]; taken {
		t.child("dscp").errorf("%v is also the DSCP of %q; routers could not tell the two apart", dscp, owner)
	} else {
		owners[dscp] = class
	}
	return dscp
}

// class decodes a reference to a class.
func class(f field) links.Class {
	name, _ := f.classNames.find(f)
	return f.classByName[name]
}

// codePoint decodes a class, or a DSCP that need not belong to one. Routers know only the DSCP.
func codePoint(f field) links.DSCP {
	if !f.isTable() && f.value.Kind != document.Array {
		name, _ := f.text()
		_, declared := f.classByName[document.Normal(name)]
		if dscp, err := links.ParseDSCP(name); err == nil && !declared {
			return dscp
		}
	}
	return class(f).DSCP
}

func (r *reader) className(dscp links.DSCP) string {
	if i := slices.IndexFunc(r.simulation.Classes, func(c links.Class) bool { return c.DSCP == dscp }); i >= 0 {
		return r.simulation.Classes[i].Name
	}
	return dscp.String()
}

// byClass decodes a table whose keys are classes. What names one of its values.
func byClass[T any](f field, what string, decode decoder[T]) map[links.DSCP]T {
	return within(f, func(t *table) map[links.DSCP]T {
		t.open = true
		values := map[links.DSCP]T{}
		for _, name := range t.value.Keys() {
			entry := t.child(name)
			key := entry.holding(name)
			dscp := codePoint(key)
			if _, twice := values[dscp]; twice && !t.fails(func() { codePoint(key) }) && !t.badClasses {
				entry.errorf("%q already has %s on this link", t.className(dscp), what)
			}
			values[dscp] = decode(entry)
		}
		return values
	})
}
