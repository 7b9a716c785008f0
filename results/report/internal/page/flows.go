package page

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
)

func find(subjects []results.Subject, name string) *results.Subject {
	if i := slices.IndexFunc(subjects, func(s results.Subject) bool { return s.Name == name }); i >= 0 {
		return &subjects[i]
	}
	return nil
}

// An entry is one flow of one case.
type entry struct {
	name string
	of   *shownCase
	*results.Subject
}

// A group holds the entries that one chart compares.
type group struct {
	// flow is empty if the entries' names say enough.
	flow    string
	entries []entry
}

func (g *group) title(title string) string {
	if g.flow == "" {
		return title
	}
	return title + ": " + g.flow
}

// groups compares the flows of a lone case, or else the cases, flow by flow.
func (b *builder) groups(flows []string) []group {
	if len(b.cases) > 1 || len(flows) < 2 || len(flows) > record.MostCases {
		return b.groupsByFlow(flows)
	}
	var g group
	for _, name := range flows {
		g.entries = append(g.entries, entry{name, b.shown[0], find(b.shown[0].Flows, name)})
	}
	return []group{g}
}

func (b *builder) groupsByFlow(flows []string) (groups []group) {
	for _, name := range flows[:min(len(flows), record.MostVideos)] {
		var g group
		if len(flows) > 1 {
			g.flow = name
		}
		for _, c := range b.shown {
			if flow := find(c.Flows, name); flow != nil {
				g.entries = append(g.entries, entry{cmp.Or(c.Name, name), c, flow})
			}
		}
		if len(g.entries) > 0 {
			groups = append(groups, g)
		}
	}
	return groups
}

// analysed keeps the entries that have a deadline analysis.
func analysed(groups []group) (kept []group) {
	for _, g := range groups {
		g.entries = slices.DeleteFunc(slices.Clone(g.entries), func(e entry) bool { return e.Deadlines == nil || e.Deadlines.Packets == 0 })
		if len(g.entries) > 0 {
			kept = append(kept, g)
		}
	}
	return kept
}

// A panel is one case's chart in a row of them.
type panel struct {
	of *shownCase
	*chart.XY
}

// panels sets charts side by side on the same scales. A lone one takes the given width.
func (b *builder) panels(panels []panel, alone span, title, note, kind, flow string) *block {
	row := &block{Title: title, Note: note}
	var charts []*chart.XY
	for _, p := range panels {
		width := third
		if len(b.shown) == 1 {
			width = alone
		}
		f := b.figure(p.XY, width, title, kind, flow, p.of.Name)
		f.Caption, f.Cases = p.of.Name, p.of.id()
		row.Figures, charts = append(row.Figures, f), append(charts, p.XY)
	}
	chart.ShareY(charts)
	return row
}

// styles gives each name the same style wherever it appears.
type styles []string

func (s *styles) of(name string) int {
	if !slices.Contains(*s, name) {
		*s = append(*s, name)
	}
	return slices.Index(*s, name)
}

// steps draws a value from one x to another.
func steps(points []chart.Point, from, to, y float64) []chart.Point {
	if last := len(points) - 1; last >= 0 && points[last].Y == y {
		points[last].X = to
		return points
	}
	return append(points, chart.Point{X: from, Y: y}, chart.Point{X: to, Y: y})
}
