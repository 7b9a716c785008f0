package page

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/results"
)

// flowTable has a row for each video flow of each case, or for each other flow.
func (b *builder) flowTable(video bool, columns []measure) *grid {
	const mostRows = 600
	table := &grid{Names: 3, Header: append([]string{"Case", "Flow", "Baseline"}, labels(columns)...)}
	for i := range b.cases {
		c := &b.cases[i]
		for j := range c.Flows {
			switch flow := &c.Flows[j]; {
			case flow.IsVideo() != video:
			case len(table.Rows) < mostRows:
				table.Rows = append(table.Rows, b.flowRow(c, flow, columns))
			default:
				table.omitted++
			}
		}
	}
	if slices.ContainsFunc(b.cases, func(c results.Case) bool { return c.Baseline >= 0 && c.Runs > 1 }) {
		table.Note = "* marks a difference whose interval is clear of zero."
	}
	return table.tidy()
}

func (b *builder) flowRow(c *results.Case, flow *results.Subject, columns []measure) []string {
	row := []string{b.caseName(c), flow.Name, b.baselineOf(c)}
	if flow.IsVideo() && len(b.videoFlows) == 1 {
		row[0], row[1] = cmp.Or(row[0], flow.Name), ""
	}
	for _, m := range columns {
		cell := m.text(flow)
		switch e, _ := m.of(flow); {
		case m.paired && e.ClearOfZero():
			cell += " *"
		case slices.Contains([]measure{cost, energy, damaged, policed, lost}, m) && e.Mean == 0 && !b.ever(m):
			cell = ""
		}
		row = append(row, cell)
	}
	return row
}

func (b *builder) otherTraffic() *section {
	s := &section{ID: "other", Title: "Other flows"}
	if len(b.videoFlows) > 0 {
		s.add(&block{Table: b.flowTable(false, otherColumns)})
	}
	return s
}
