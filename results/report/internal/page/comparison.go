package page

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/internal/present"
	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
)

const mostCards = 4

var (
	videoColumns = []measure{psnr, psnr.difference(), ssim, decodable, frozen, stalls, stalled, missing, damaged, meanDelay, tailDelay, sentRate, cost, saving, energy}
	otherColumns = slices.Concat([]measure{throughput, throughput.difference(), goodput, completion, meanDelay, tailDelay, sent}, networkFates, []measure{cost, energy})
)

// A focus is what the report is chiefly about: the video flows, or the rest if there are none.
type focus struct {
	flows []string
	chief measure
	// others are charted after it, and columns tabled.
	others, columns []measure
}

func (b *builder) focus() focus {
	others := []measure{decodable, stalled, missing, tailDelay, cost, saving, energy, damaged, sentRate}
	switch {
	case len(b.videoFlows) > 0 && b.ever(psnr):
		return b.withRegion(b.withLayers(focus{b.videoFlows, psnr, others, videoColumns}))
	case len(b.videoFlows) > 0: // streams without pictures
		columns := slices.Insert(slices.Clone(videoColumns), slices.Index(videoColumns, decodable)+1, decodable.difference())
		return b.withLayers(focus{b.videoFlows, decodable, others[1:], columns})
	}
	return focus{b.otherFlows, throughput, []measure{goodput, completion, meanDelay, tailDelay, queueDrops}, otherColumns}
}

func (b *builder) comparison() *section {
	s, f := &section{ID: "comparison", Title: "Comparison", Lead: b.explainIntervals()}, b.focus()
	if len(b.cases) == 1 {
		s.Title = "Results"
	}
	switch {
	case len(b.swept) > 0:
		s.add(b.curves(b.chiefPath(), f.flows, []measure{f.chief, f.chief.difference()}, half)...)
	case len(f.flows) > record.MostCases || len(f.flows) > record.MostVideos && len(b.cases) > 1:
		s.add(b.acrossFlows(f, f.chief), b.acrossFlows(f, tailDelay))
	default:
		for _, g := range b.groups(f.flows) {
			s.add(b.cards(g, f))
			s.add(b.intervalCharts(g, f)...)
		}
	}
	s.add(&block{Table: b.flowTable(len(b.videoFlows) > 0, f.columns)})
	return s
}

func (b *builder) explainIntervals() string {
	if _, most := present.RunRange(b.cases); most < 2 {
		return "A single run gives no confidence intervals; raise --runs for them."
	}
	lead := "Means over the runs. Error bars and ± are 95% confidence intervals."
	if slices.ContainsFunc(b.cases, func(c results.Case) bool { return c.Baseline >= 0 }) {
		lead += " Differences are taken run by run, between runs that met the same cross traffic and the same luck."
	}
	return lead
}

func (b *builder) baselineOf(c *results.Case) string {
	if c.Baseline < 0 {
		return ""
	}
	return b.cases[c.Baseline].Variant
}

func (b *builder) cards(g group, f focus) *block {
	if len(g.entries) > mostCards {
		return nil
	}
	row := &block{Title: g.flow}
	for _, e := range g.entries {
		value, interval := f.chief.parts(e.Subject)
		c := card{Title: e.name, Value: value, Unit: interval + " " + f.chief.unit + " " + f.chief.name, Verdict: b.verdict(e, f.chief)}
		if c.Verdict == "" && slices.ContainsFunc(b.cases, func(other results.Case) bool { return other.Baseline == e.of.Index }) {
			c.Lines = []string{"The baseline."}
		}
		c.Lines = append(c.Lines, e.Explain()...)
		row.Cards = append(row.Cards, c)
	}
	return row
}

// verdict claims a difference only where its interval is clear of zero.
func (b *builder) verdict(e entry, m measure) string {
	difference, ok := m.difference().of(e.Subject)
	if !ok || difference.Runs == 0 {
		return ""
	}
	amount, baseline := strings.ReplaceAll(m.difference().text(e.Subject)+" "+m.unit, " ", "\u00a0"), b.baselineOf(e.of.Case)
	switch {
	case math.IsNaN(difference.CI95):
		return fmt.Sprintf("%s against %s, in one run", amount, baseline)
	case difference.ClearOfZero():
		return fmt.Sprintf("%s against %s", amount, baseline)
	}
	return fmt.Sprintf("No clear difference from %s: %s", baseline, amount)
}

// intervalCharts fills one row with the chief measure, and another with three more.
func (b *builder) intervalCharts(g group, f focus) (blocks []*block) {
	if len(g.entries) < 2 {
		return nil
	}
	add := func(m measure, width span) {
		if rows := b.intervals(g, m); rows != nil {
			blocks = append(blocks, b.single(rows, width, g.title(m.name), "", m.fileName(), g.flow))
		}
	}
	add(f.chief, half)
	add(f.chief.difference(), half)
	rest := slices.DeleteFunc(slices.Clone(f.others), func(m measure) bool { return b.intervals(g, m) == nil })
	if len(blocks) == 1 && len(rest) > 0 {
		add(rest[0], half)
		rest = rest[1:]
	}
	width := third
	if len(rest) < 3 || len(g.entries) > 6 {
		width = half
	}
	for _, m := range rest[:min(len(rest), map[span]int{third: 3, half: 4}[width])] {
		add(m, width)
	}
	return blocks
}

// intervals returns nil if the measure is zero or absent throughout.
func (b *builder) intervals(g group, m measure) *chart.Rows {
	if !slices.ContainsFunc(g.entries, func(e entry) bool { return m.mean(e.Subject) != 0 }) {
		return nil
	}
	rows := &chart.Rows{Axis: m.axis()}
	var baselines styles
	for _, e := range g.entries {
		if baseline := b.baselineOf(e.of.Case); baseline != "" {
			baselines.of(baseline)
		}
	}
	if m.paired && len(baselines) == 1 {
		rows.Axis.Label = fmt.Sprintf("%s from %s (%s)", m.name, baselines[0], m.unit)
	}
	for _, e := range g.entries {
		estimate, ok := m.of(e.Subject)
		if !ok {
			continue
		}
		row := chart.Row{Name: e.name, Mean: estimate.Mean, Error: estimate.CI95, Note: m.text(e.Subject)}
		if m.paired && len(baselines) > 1 {
			row.Name += ", less " + b.baselineOf(e.of.Case)
		}
		rows.Rows = append(rows.Rows, row)
	}
	return rows
}

// acrossFlows suits flows too many for a row each.
func (b *builder) acrossFlows(f focus, m measure) *block {
	const mostFlows = 200
	flows, cases, note := f.flows[:min(len(f.flows), mostFlows)], b.shown[:min(len(b.shown), chart.MostSeries)], ""
	if len(flows) < len(f.flows) || len(cases) < len(b.cases) {
		note = fmt.Sprintf("The first %s and %s.", present.Count(len(flows), "flow"), present.Count(len(cases), "case"))
	}
	along := fmt.Sprintf("Flow, from %s to %s", flows[0], flows[len(flows)-1])
	xy := &chart.XY{X: chart.Axis{Label: along, Whole: true, Exact: true, Include: []float64{0.5, float64(len(flows)) + 0.5}}, Y: m.axis()}
	for style, c := range cases {
		series := chart.Series{Name: c.Name, Kind: chart.Dots, Style: style}
		for i, name := range flows {
			if flow := find(c.Flows, name); flow != nil {
				e, _ := m.of(flow)
				series.Points = append(series.Points, chart.Point{X: float64(i + 1), Y: e.Mean, Error: e.CI95})
			}
		}
		xy.Series = append(xy.Series, series)
	}
	return b.single(xy, half, m.name+" of each flow", note, m.fileName())
}
