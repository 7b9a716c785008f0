package page

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
)

// mostFacets bounds the charts of one measure against one path.
const mostFacets = 6

func (b *builder) sweep() *section {
	s := &section{ID: "sweep", Title: "Across the sweep", Lead: b.explainIntervals()}
	if len(b.swept) == 0 {
		return s
	}
	f := b.focus()
	s.add(b.curves(b.chiefPath(), f.flows, append(slices.Clone(f.others), b.dropLoss(), lateLoss), third)...)
	for i := range b.swept {
		if path := &b.swept[i]; path != b.chiefPath() {
			s.add(b.curves(path, f.flows, []measure{f.chief, f.chief.difference()}, half)...)
		}
	}
	if len(b.shown) > 0 && len(b.videoFlows) == 0 {
		for _, link := range busiestLinks(b.shown[len(b.shown)-1].Case, 1) {
			pick := func(c *results.Case) *results.Subject { return find(c.Links, link.Name) }
			s.add(b.curvesOf(b.chiefPath(), link.Name, pick, []measure{busy, wait}, third)...)
		}
	}
	return s
}

// chiefPath has the most values, and so gives the fullest curves and the fewest charts.
func (b *builder) chiefPath() *sweptPath {
	chief := &b.swept[0]
	for i := range b.swept {
		if len(b.swept[i].values) > len(chief.values) {
			chief = &b.swept[i]
		}
	}
	return chief
}

func (b *builder) curves(path *sweptPath, flows []string, measures []measure, width span) (blocks []*block) {
	for _, flow := range flows[:min(len(flows), record.MostVideos)] {
		name := flow
		if len(flows) == 1 {
			name = ""
		}
		blocks = append(blocks, b.curvesOf(path, name, func(c *results.Case) *results.Subject { return find(c.Flows, flow) }, measures, width)...)
	}
	if len(blocks) == 1 && len(blocks[0].Figures) == 1 {
		blocks[0].Figures[0].Span = whole
	}
	return blocks
}

// curvesOf charts each measure of one flow or link against a swept path.
func (b *builder) curvesOf(path *sweptPath, name string, pick func(*results.Case) *results.Subject, measures []measure, width span) (blocks []*block) {
	facets, note := b.facets(path)
	if len(facets) > 1 {
		width = third
	}
	for _, m := range measures {
		var charts []*chart.XY
		for _, facet := range facets {
			charts = append(charts, b.facetChart(facet, path, m, pick))
		}
		if !slices.ContainsFunc(charts, saysSomething) {
			continue
		}
		chart.ShareY(charts)
		row := &block{Title: (&group{flow: name}).title(m.name + " against " + path.name), Note: note}
		for i, xy := range charts {
			if len(xy.Series) > 0 {
				f := b.figure(xy, width, row.Title, "sweep-"+m.fileName(), path.name, name, facets[i].name)
				f.Caption, row.Figures = facets[i].name, append(row.Figures, f)
			}
		}
		blocks = append(blocks, row)
	}
	return blocks
}

func saysSomething(xy *chart.XY) bool {
	return slices.ContainsFunc(xy.Series, func(s chart.Series) bool {
		return slices.ContainsFunc(s.Points, func(p chart.Point) bool { return p.Y > 0 || p.Y < 0 })
	})
}

// A facet is the curves of one chart, and a curve the cases that differ only in one path.
type facet struct {
	name   string
	curves []curve
}

type curve struct {
	variant, elsewhere, name string
	cases                    []*results.Case
}

// facets puts all curves in one chart if they can be told apart. Otherwise
// each chart holds the other paths fixed or, with one variant, has some of their values.
func (b *builder) facets(path *sweptPath) (facets []facet, note string) {
	all, settings := b.curvesAlong(path)
	if len(all) <= chart.MostSeries {
		return []facet{{curves: all}}, ""
	}
	if len(b.variants) == 1 {
		for _, part := range evenChunks(spread(all, mostFacets*chart.MostSeries), chart.MostSeries) {
			facets = append(facets, facet{curves: part})
		}
	} else {
		for _, setting := range spread(settings, mostFacets) {
			there := slices.DeleteFunc(slices.Clone(all), func(c curve) bool { return c.elsewhere != setting })
			for i := range there {
				there[i].name = there[i].variant
			}
			for _, part := range evenChunks(there, chart.MostSeries) {
				facets = append(facets, facet{setting, part})
			}
		}
	}
	facets = facets[:min(len(facets), 2*mostFacets)]
	drawn := 0
	for _, f := range facets {
		drawn += len(f.curves)
	}
	if drawn < len(all) {
		note = fmt.Sprintf("%d of the %d curves; summary.csv has them all.", drawn, len(all))
	}
	return facets, note
}

// curvesAlong also returns the settings that the other paths take.
func (b *builder) curvesAlong(path *sweptPath) (curves []curve, settings []string) {
	index, seen := map[[2]string]int{}, map[string]bool{}
	for i := range b.cases {
		c := &b.cases[i]
		key := [2]string{b.variantName(c), b.pointName(c, path)}
		if _, ok := index[key]; !ok {
			index[key], curves = len(curves), append(curves, curve{variant: key[0], elsewhere: key[1], name: joinNames(key[0], key[1])})
		}
		if !seen[key[1]] {
			seen[key[1]], settings = true, append(settings, key[1])
		}
		curves[index[key]].cases = append(curves[index[key]].cases, c)
	}
	return curves, settings
}

// evenChunks cuts a list into the fewest parts of at most the given size, and of like size.
func evenChunks[T any](items []T, most int) [][]T {
	parts := max(1, (len(items)+most-1)/most)
	return slices.Collect(slices.Chunk(items, max(1, (len(items)+parts-1)/parts)))
}

// soleBaseline returns the variant that all comparisons are with, if there is just one.
func (b *builder) soleBaseline() (variant string, found bool) {
	var baselines styles
	for i := range b.cases {
		if b.cases[i].Baseline >= 0 {
			baselines.of(b.baselineOf(&b.cases[i]))
		}
	}
	if len(baselines) != 1 {
		return "", false
	}
	return baselines[0], true
}

// facetChart leaves out the curves whose cases lack the measure.
func (b *builder) facetChart(f facet, path *sweptPath, m measure, pick func(*results.Case) *results.Subject) *chart.XY {
	axis, places := path.axis()
	xy := &chart.XY{X: axis, Y: m.axis()}
	baseline, shared := b.soleBaseline()
	if m.paired {
		xy.Y.Label = "Difference from " + cmp.Or(baseline, "baseline") + " (" + m.unit + ")"
	}
	for style, curve := range f.curves {
		series, measured := chart.Series{Name: curve.name, Kind: chart.Curve, Style: style}, false
		if m.paired && !shared {
			series.Name += ", less " + b.baselineOf(curve.cases[0])
		}
		if len(axis.Names) > 0 {
			series.Kind = chart.Dots // there is nothing between two names
		}
		for _, c := range curve.cases {
			e, ok := m.of(cmp.Or(pick(c), new(results.Subject)))
			measured = measured || ok
			series.Points = append(series.Points, chart.Point{X: places[c.Point[path.index].Text], Y: e.Mean, Error: e.CI95})
			if len(axis.Names) > 0 {
				series.Points[len(series.Points)-1].X += 0.1 * (float64(style) - float64(len(f.curves)-1)/2)
			}
		}
		slices.SortStableFunc(series.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
		if measured {
			xy.Series = append(xy.Series, series)
		}
	}
	return xy
}
