package page

import (
	"cmp"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/chart"
)

func (b *builder) losses() *section {
	s := &section{ID: "losses", Title: "Losses", Lead: "Means over the runs." + b.selection()}
	if len(b.videoFlows) > 0 {
		s.Lead = pooled + b.selection()
	}
	for _, g := range analysed(b.groups(b.videoFlows)) {
		s.add(b.explanations(g), b.causes(g))
		s.add(b.qualityLosses(g)...)
	}
	if len(b.videoFlows) == 0 {
		s.add(b.otherFates())
	}
	s.add(b.linkLosses())
	for _, g := range analysed(b.groupsByFlow(b.videoFlows)) {
		s.add(b.bursts(g))
	}
	return s
}

// explanations serves the cases that the opening has no cards for.
func (b *builder) explanations(g group) *block {
	if len(b.swept) == 0 && len(g.entries) <= mostCards {
		return nil
	}
	row := &block{Title: g.flow}
	for _, e := range g.entries {
		row.Cards = append(row.Cards, card{Title: e.name, Lines: e.Explain(), Cases: e.of.id()})
	}
	return row
}

func causeName(fate, place string) string {
	switch fate {
	case "late":
		return "late, longest at " + place
	case "expired":
		return "expired at " + place
	case "abandoned":
		if place != "sender" {
			return "abandoned after a loss on " + place
		}
	case queueDrops.metric:
		return "dropped by queue at " + place
	case policed.metric:
		return "dropped by policer at " + place
	case lost.metric:
		return "lost on " + place
	}
	return fate + " at " + place
}

// endedAtProxy goes by the place, which for other late packets is one of the ends or a link of the route.
func endedAtProxy(d *results.Deadlines, cause results.Cause) bool {
	return cause.Fate == "late" && cause.Place != "sender" && cause.Place != "receiver" && !slices.ContainsFunc(d.Arrived.Parts, func(p results.Part) bool { return p.Link == cause.Place })
}

func (b *builder) causes(g group) *block {
	var s stack
	for _, e := range g.entries {
		s.startRow(e.name)
		for _, cause := range e.Deadlines.Missing {
			name := causeName(cause.Fate, cause.Place)
			if endedAtProxy(e.Deadlines, cause) {
				name = "too late to relay at " + cause.Place
			}
			s.add(name, 100*float64(cause.Packets)/float64(e.Deadlines.Packets))
		}
	}
	return b.stacked(&s, s.rows, g, "Why packets were missing",
		"What the decoder had to do without, after any repair.", "Source packets missing (%)", "missing-causes")
}

// dropLoss includes what wrong bits took, since decoding again cannot tell the two apart.
func (b *builder) dropLoss() measure {
	m := dropLoss
	if b.ever(damaged) {
		m.name += " and wrong bits"
	}
	return m
}

func (b *builder) qualityLosses(g group) []*block {
	coded := b.intervals(g, codedPSNR)
	if coded == nil || !slices.ContainsFunc(g.entries, func(e entry) bool { return len(e.Deadlines.Missing) > 0 || damaged.mean(e.Subject) > 0 }) {
		return nil
	}
	columns := []measure{codedPSNR, b.dropLoss(), lateLoss, psnr}
	table := &grid{Names: 1, Header: append([]string{""}, labels(columns)...), Folded: "The numbers"}
	bars := &chart.Rows{
		Axis: chart.Axis{Label: "PSNR lost (dB)"}, Parts: []string{"to lateness", strings.TrimPrefix(b.dropLoss().name, "Lost ")},
		Format: func(v float64) string { return fixed(v, psnr.decimals) },
	}
	for _, e := range g.entries {
		note := bars.Format(codedPSNR.mean(e.Subject)) + " → " + bars.Format(psnr.mean(e.Subject))
		bars.Rows = append(bars.Rows, chart.Row{Name: e.name, Values: []float64{lateLoss.mean(e.Subject), dropLoss.mean(e.Subject)}, Note: note})
		table.Rows = append(table.Rows, append([]string{e.name}, texts(columns, e.Subject)...))
	}
	lostQuality := b.single(bars, half, g.title("What drops and lateness took"),
		"Found by decoding again with those packets restored. Below zero, concealment came closer to the source than what was coded. "+
			"At the right: PSNR as coded, and as shown.", "psnr-lost", g.flow)
	lostQuality.Table = table.tidy()
	return []*block{
		lostQuality,
		b.single(coded, half, g.title("PSNR as coded for this path"),
			"Had nothing been missing. It is lower for a sender that spends bits on resilience, or holds back.", codedPSNR.fileName(), g.flow),
	}
}

// otherFates has a row for each flow of each case if they are few, or else for each case.
func (b *builder) otherFates() *block {
	const mostRows = 16
	var s stack
	addRow := func(name string, flows []results.Subject) {
		s.startRow(name)
		total := 0.0
		for i := range flows {
			total += sent.mean(&flows[i])
		}
		for _, fate := range networkFates {
			for i := range flows {
				s.add(strings.ToLower(fate.name), 100*fate.mean(&flows[i])/total)
			}
		}
	}
	for _, c := range b.shown {
		if len(b.shown)*len(b.otherFlows) > mostRows {
			addRow(cmp.Or(c.Name, "all flows"), c.Flows)
			continue
		}
		for i, flow := range c.Flows {
			addRow(joinNames(c.Name, flow.Name), c.Flows[i:i+1])
		}
	}
	return b.stacked(&s, s.rows, group{}, "Why packets were lost", "As a share of those sent.", "Packets lost (%)", "fates")
}

func (b *builder) linkLosses() *block {
	const mostLinks = 100
	var s stack
	for _, c := range b.shown {
		s.startRow(cmp.Or(c.Name, "all flows"))
		for i, link := range busiestLinks(c.Case, len(c.Links)) {
			if i >= mostLinks {
				link.Name = "other links"
			}
			for _, fate := range networkFates {
				s.add(causeName(fate.metric, link.Name), fate.mean(&link))
			}
		}
	}
	return b.stacked(&s, s.rows, group{}, "Where the network lost packets", "Packets of every flow, in both directions.", "Packets a run", "link-losses")
}
