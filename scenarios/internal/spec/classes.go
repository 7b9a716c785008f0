package spec

import (
	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
)

const bestEffort = "best-effort"

var classSection = section{noun: "class", limit: links.CodePoints, defining: []string{"dscp"}, builtIn: []string{bestEffort}}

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
