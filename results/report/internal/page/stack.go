package page

import (
	"cmp"
	"math"
	"slices"

	"github.com/vidsim/vidsim/results/report/internal/chart"
)

// A stack holds amounts by row and by part, for bars and their table.
type stack struct {
	parts styles
	rows  []stackRow
}

type stackRow struct {
	name    string
	amounts map[string]float64
}

func (s *stack) startRow(name string) { s.rows = append(s.rows, stackRow{name, map[string]float64{}}) }

// add adds to the last row.
func (s *stack) add(part string, amount float64) {
	if amount != 0 && !math.IsNaN(amount) && !math.IsInf(amount, 0) {
		s.parts.of(part)
		s.rows[len(s.rows)-1].amounts[part] += amount
	}
}

func (s *stack) total(row stackRow) (total float64) {
	for _, part := range s.parts {
		total += row.amounts[part]
	}
	return total
}

// chiefParts returns, in order, those that get a colour of their own: all if
// they can, or else those with the greatest share of any row.
func (s *stack) chiefParts() []string {
	const unseen = 0.02
	shares := map[string]float64{}
	for _, row := range s.rows {
		total := s.total(row)
		for part, amount := range row.amounts {
			shares[part] = max(shares[part], math.Abs(amount/total))
		}
	}
	ranked := slices.SortedStableFunc(slices.Values(s.parts), func(a, b string) int { return cmp.Compare(shares[b], shares[a]) })
	if len(ranked) <= chart.MostParts {
		return s.parts
	}
	ranked = ranked[:chart.MostParts-1]
	return slices.DeleteFunc(slices.Clone(s.parts), func(part string) bool { return shares[part] < unseen || !slices.Contains(ranked, part) })
}

// bars draws some of the rows. Each has its total at the right.
func (s *stack) bars(rows []stackRow, label string) *chart.Rows {
	chief := s.chiefParts()
	bars := &chart.Rows{Axis: chart.Axis{Label: label}, Parts: slices.Clone(chief), Format: number}
	if len(chief) < len(s.parts) {
		bars.Parts, bars.Rest = append(bars.Parts, "the rest"), true
	}
	for _, row := range rows {
		values := make([]float64, len(bars.Parts))
		for _, part := range s.parts {
			i := slices.Index(chief, part)
			if i < 0 {
				i = len(chief)
			}
			values[i] += row.amounts[part]
		}
		bars.Rows = append(bars.Rows, chart.Row{Name: row.name, Values: values, Note: number(s.total(row))})
	}
	return bars
}

func (s *stack) table(rows []stackRow, label string) *grid {
	table := &grid{Names: 1, Header: []string{label}, Folded: "The numbers"}
	totals := []string{"total"}
	for _, row := range rows {
		table.Header, totals = append(table.Header, row.name), append(totals, number(s.total(row)))
	}
	for _, part := range s.parts {
		cells := []string{part}
		for _, row := range rows {
			cells = append(cells, number(row.amounts[part]))
		}
		table.Rows = append(table.Rows, cells)
	}
	table.Rows = append(table.Rows, totals)
	return table.tidy()
}

// stacked makes a block of some of a stack's rows, or nil if there is nothing in them.
func (b *builder) stacked(s *stack, rows []stackRow, g group, title, note, label, kind string) *block {
	if len(s.parts) == 0 || len(rows) == 0 {
		return nil
	}
	bars := b.single(s.bars(rows, label), half, g.title(title), note, kind, g.flow)
	bars.Table = s.table(rows, label)
	return bars
}
