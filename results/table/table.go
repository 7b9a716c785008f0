// Package table shows a summary on a terminal, in 100 columns: the video
// first, then the other flows, then the links that matter, and last why
// packets were missing.
package table

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
)

// Write prints the table.
func Write(w io.Writer, summary *results.Summary) error {
	p := newPage(summary)
	p.title()
	p.videoFlows()
	p.layers()
	p.regions()
	p.splits()
	p.otherFlows()
	p.links()
	p.explanations()
	_, err := io.WriteString(w, strings.Join(p.lines, "\n")+"\n")
	return err
}

type page struct {
	*results.Summary
	lines []string
	// byValue is true for a sweep of one variant, whose rows are named by the swept values.
	byValue              bool
	fewestRuns, mostRuns int
	// aboveZero holds the metrics that are so for some video flow.
	aboveZero map[string]bool
}

func newPage(summary *results.Summary) *page {
	p := &page{Summary: summary, byValue: true, aboveZero: map[string]bool{}}
	p.fewestRuns, p.mostRuns = present.RunRange(p.Cases)
	for _, c := range p.Cases {
		p.byValue = p.byValue && len(c.Point) > 0 && c.Variant == p.Cases[0].Variant
		for _, flow := range pick(c.Flows, isVideo) {
			for _, m := range flow.Metrics {
				p.aboveZero[m.Name] = p.aboveZero[m.Name] || m.Mean > 0
			}
		}
	}
	return p
}

func (p *page) say(text string) { p.lines = append(p.lines, wrap(Printable(text))...) }

func (p *page) title() {
	runs := present.Runs(p.Cases)
	if len(p.Cases) > 1 {
		runs = present.Count(len(p.Cases), "case") + ", " + runs
	}
	p.say(p.Scenario + ": " + runs)
}

// grid gathers the rows that each case gives. Those rows, and the header,
// start with the given number of names.
func (p *page) grid(names int, header []string, rows func(*results.Case) [][]string) *grid {
	g := &grid{names: names + 1, header: slices.Concat([]string{p.caseHeader()}, header, []string{"runs"})}
	heading := ""
	for i := range p.Cases {
		c := &p.Cases[i]
		for _, cells := range rows(c) {
			if next := p.pointHeading(c); next != heading {
				heading = next
				g.addHeading(heading)
			}
			g.add(slices.Concat([]string{p.caseName(c)}, cells, []string{p.runsCell(c)})...)
		}
	}
	return g
}

func (p *page) section(title string, g *grid) {
	if len(g.rows) > 0 {
		p.say("")
		p.say(title)
		p.lines = append(p.lines, g.lines()...)
	}
}

// gridForEachFlow gives a section, with a row for each case, to each flow that has a metric.
func (p *page) gridForEachFlow(title, metric string, header []string, cells func(*results.Subject) []string) {
	hasMetric := func(flow *results.Subject) bool {
		_, has := flow.Metric(metric)
		return has
	}
	for _, name := range p.flowNames(hasMetric) {
		p.section(title+name, p.grid(0, header, func(c *results.Case) (rows [][]string) {
			for _, flow := range pick(c.Flows, func(f *results.Subject) bool { return f.Name == name && hasMetric(f) }) {
				rows = append(rows, cells(flow))
			}
			return rows
		}))
	}
}

func joinPoint(c *results.Case, show func(results.Setting) string) string {
	words := make([]string, len(c.Point))
	for i, setting := range c.Point {
		words[i] = show(setting)
	}
	return strings.Join(words, ", ")
}

func (p *page) caseHeader() string {
	if p.byValue && len(p.Cases) > 0 {
		return Printable(joinPoint(&p.Cases[0], func(s results.Setting) string { return s.Path }))
	}
	return "variant"
}

func (p *page) pointHeading(c *results.Case) string {
	if p.byValue {
		return ""
	}
	return joinPoint(c, func(s results.Setting) string { return s.Path + " = " + s.Text })
}

func (p *page) caseName(c *results.Case) string {
	switch {
	case p.byValue:
		return cmp.Or(joinPoint(c, func(s results.Setting) string { return s.Text }), `""`)
	case len(p.Cases) == 1:
		return ""
	case len(c.Point) > 0:
		return "  " + c.Variant
	}
	return c.Variant
}

func (p *page) runsCell(c *results.Case) string {
	if p.fewestRuns == p.mostRuns {
		return ""
	}
	return fmt.Sprint(c.Runs)
}

// pick returns the subjects that pass a test.
func pick(subjects []results.Subject, test func(*results.Subject) bool) (picked []*results.Subject) {
	for i := range subjects {
		if test(&subjects[i]) {
			picked = append(picked, &subjects[i])
		}
	}
	return picked
}

// flowNames lists the flows that pass a test in any case, in order of first appearance.
func (p *page) flowNames(test func(*results.Subject) bool) (names []string) {
	seen := map[string]bool{}
	for _, c := range p.Cases {
		for _, flow := range pick(c.Flows, test) {
			if !seen[flow.Name] {
				seen[flow.Name] = true
				names = append(names, flow.Name)
			}
		}
	}
	return names
}
