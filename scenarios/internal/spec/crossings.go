package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/sim"
)

type direction struct {
	link     string
	reversed bool
}

// A treatment is what tells classes and flows apart in one direction of a link.
type treatment struct {
	rules      []*rule
	schedulers []scheduler
}

// largestOf is the size of a flow's largest packet.
type largestOf struct {
	flow string
	size sim.Size
}

// cross follows a flow's class along its route, through any remarking, and
// checks it against the rules and schedulers that it meets.
func (r *reader) cross(route []nodes.Hop, origin links.Origin, class links.DSCP, largest sim.Size) {
	classes := []links.DSCP{class}
	for _, hop := range route {
		t := r.treatments[direction{hop.Link.Name, hop.Reversed}]
		if t.rules != nil {
			classes = t.condition(origin, classes, largestOf{origin.Flow, largest})
		}
		for _, s := range t.schedulers {
			for _, class := range classes {
				s.check(class)
			}
		}
	}
}

// condition returns the classes in which packets can leave the conditioner.
func (t treatment) condition(origin links.Origin, arriving []links.DSCP, l largestOf) (leaving []links.DSCP) {
	for _, class := range arriving {
		i := slices.IndexFunc(t.rules, func(r *rule) bool { return r.Picks(origin, class) })
		if i < 0 {
			leaving = append(leaving, class)
			continue
		}
		r := t.rules[i]
		r.used = true
		r.checkBuckets(l)
		for colour, action := range r.Actions {
			switch {
			case links.Colour(colour) != links.Green && !r.gives[colour]:
			case action.Verb == links.Pass:
				leaving = append(leaving, class)
			case action.Verb == links.Remark:
				leaving = append(leaving, action.Class)
			}
		}
	}
	slices.Sort(leaving)
	return slices.Compact(leaving)
}

// checkBuckets warns of a bucket that some packets can never pass, however slowly they come.
func (r *rule) checkBuckets(l largestOf) {
	for _, b := range r.buckets() {
		if b.size < l.size {
			r.field.child(b.key).warnf("a bucket of %v never has the tokens for a larger packet, and those of flow %q can be %v; make it at least that large",
				b.size, l.flow, l.size)
		}
	}
}

// checkRules runs once the flows are known.
func (r *reader) checkRules(flowNames *directory) {
	for _, rule := range r.rules {
		for _, flow := range rule.flows {
			if !flow.in(flowNames) {
				break
			}
		}
	}
	if r.findings.errors > 0 {
		return
	}
	// A rule of a repeated link is in use if it is on any of them.
	used := map[document.Place]bool{}
	for _, rule := range r.rules {
		used[rule.field.place()] = used[rule.field.place()] || rule.used
	}
	for _, rule := range r.rules {
		if !used[rule.field.place()] {
			rule.field.warnf("this rule meets no packets: none that it picks crosses the link in this direction, or an earlier rule takes them all")
		}
	}
}
