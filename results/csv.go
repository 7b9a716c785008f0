package results

import (
	"io"
	"slices"
	"strconv"
)

// caseColumns are the columns that say which case a row belongs to.
func caseColumns(cases []Case) []string {
	columns := []string{"variant"}
	if len(cases) > 0 {
		for _, setting := range cases[0].Point {
			columns = append(columns, text(setting.Path))
		}
	}
	return columns
}

func caseCells(c *Case) []string {
	cells := []string{text(c.Variant)}
	for _, setting := range c.Point {
		cells = append(cells, sweptValue(setting.Text))
	}
	return slices.Clip(cells)
}

// WriteCSV writes summary.csv: a row for each metric of each flow and link of each case.
func (s *Summary) WriteCSV(w io.Writer) error {
	out := newSheet(w, append(caseColumns(s.Cases), "kind", "name", "metric", "runs", "mean", "ci95",
		"baseline", "pairs", "difference", "difference_ci95")...)
	for i := range s.Cases {
		c := &s.Cases[i]
		if err := s.writeSubjects(out, c, "flow", c.Flows); err != nil {
			return err
		}
		if err := s.writeSubjects(out, c, "link", c.Links); err != nil {
			return err
		}
	}
	return out.Flush()
}

func (s *Summary) writeSubjects(out sheet, c *Case, kind string, subjects []Subject) error {
	start := caseCells(c)
	for _, subject := range subjects {
		for _, m := range subject.Metrics {
			compared := make([]string, 4)
			if d := m.Difference; d != nil {
				compared = []string{text(s.Cases[c.Baseline].Variant), integer(d.Runs), number(d.Mean), number(d.CI95)}
			}
			measured := []string{kind, text(subject.Name), text(m.Name), integer(m.Runs), number(m.Mean), number(m.CI95)}
			if err := out.row(slices.Concat(start, measured, compared)...); err != nil {
				return err
			}
		}
	}
	return nil
}

// A RunWriter writes runs.csv: a row for each metric of each run. Call Flush at the end.
type RunWriter struct {
	sheet
	cases []Case
}

// NewRunWriter starts the file. It reads each case's variant and point.
func NewRunWriter(w io.Writer, cases []Case) *RunWriter {
	return &RunWriter{newSheet(w, append(caseColumns(cases), "run", "kind", "name", "metric", "value")...), cases}
}

// Write adds the run that has the given number, of the case that has the given index.
func (w *RunWriter) Write(caseIndex, runNumber int, run *Run) error {
	start := append(caseCells(&w.cases[caseIndex]), strconv.Itoa(runNumber))
	if err := w.writeMeasures(start, "flow", run.Flows); err != nil {
		return err
	}
	return w.writeMeasures(start, "link", run.Links)
}

func (w *RunWriter) writeMeasures(start []string, kind string, subjects []Measures) error {
	row := start
	for _, subject := range subjects {
		for _, m := range subject.Metrics {
			row = append(row[:len(start)], kind, text(subject.Name), text(m.Name), number(m.Value))
			if err := w.row(row...); err != nil {
				return err
			}
		}
	}
	return nil
}
