package spec

import (
	"maps"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/nodes"
	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/split"
	"github.com/vidsim/vidsim/sim"
)

// A reader decodes one case. Each part is read after those that it refers to.
type reader struct {
	*loader
	simulation nodes.Simulation
	// match is that of the case's variant, or nil.
	match *Match
	// member is the one being read of a repeated entry, or nil.
	member *member

	nodeNames, linkNames, classNames *directory
	classByName                      map[string]links.Class
	treatments                       map[direction]treatment
	// splits holds, by flow, the searches for a capacity split.
	splits map[string]*split.Search
	// rules holds those of all conditioners.
	rules []*rule

	// These say which parts have mistakes, on which checks of other parts would stumble.
	misspeltSection, badTimes, badClasses, badLinks bool
}

func (r *reader) stopped() bool { return r.findings.full() || r.ctx.Err() != nil }

// fails reports whether reading a part turns up a mistake.
func (r *reader) fails(read func()) bool {
	before := r.findings.errors
	read()
	return r.findings.errors > before
}

func (r *reader) read(root *document.Value) {
	t := &table{field: field{reader: r, value: root}, asked: slices.Concat(sharedKeys, []string{"variants", "sweep"})}
	r.badTimes = r.fails(func() { r.readTimes(t) })
	nodeList, classList, linkList, flowList := t.ask("nodes"), t.ask("classes"), t.ask("links"), t.ask("flows")
	r.misspeltSection = slices.ContainsFunc(root.Keys(), func(key string) bool {
		return !slices.Contains(t.asked, key) && root.Get(key).Kind >= document.Array
	})
	t.finish()

	checkCounts(nodeList, linkList, flowList)
	r.badClasses = r.fails(func() { r.readClasses(classList) })
	r.readNetwork(nodeList, linkList)
	r.readFlows(flowList)
	if r.findings.errors == 0 {
		r.warnOfUnused()
	}
}

// warnOfUnused catches a misspelt path that made a new node or class, rather than change one.
func (r *reader) warnOfUnused() {
	for _, name := range slices.Sorted(maps.Keys(r.nodeNames.unused)) {
		r.nodeNames.unused[name].warnf("the node %q is on no link", name)
	}
	for _, name := range slices.Sorted(maps.Keys(r.classNames.unused)) {
		if entry := r.classNames.unused[name]; entry.value.Implied && name != bestEffort {
			entry.warnf("this makes a new class, which nothing uses")
		}
	}
}

func (r *reader) readTimes(t *table) {
	before := r.findings.errors
	s := &r.simulation
	s.Duration = required(t, "duration", positiveTime)
	s.Warmup = optional(t, "warmup", anyTime, sim.Time(0))
	if r.findings.errors == before && s.Warmup >= s.Duration {
		t.child("warmup").errorf("%v leaves nothing to measure; it must be less than the duration, %v", s.Warmup, s.Duration)
	}
}
