package results

import (
	"io"
	"iter"
	"math"
	"slices"
)

// A Comparison sets two sets of results side by side. Differences are the
// second less the first.
type Comparison struct {
	Names [2]string
	// Paired is true if runs of the same number met the same random streams.
	// Only the numbers that both sides have then count. Otherwise all runs
	// count, and the intervals of differences are Welch's.
	Paired bool
	// Changes lists what differs in how the two were made.
	Changes []string
	Cases   []ComparedCase
	// Alone holds the labels of each side's cases that have no partner.
	Alone [2][]string
}

// A ComparedCase is a case of each side.
type ComparedCase struct {
	Labels [2]string
	// Runs counts the runs of each side that count, and Unpaired those that do not.
	Runs, Unpaired [2]int
	// Metrics holds those that both sides have, in the first's order.
	Metrics []ComparedMetric
}

// A ComparedMetric is one metric of one flow or link, on both sides.
type ComparedMetric struct {
	Kind, Name, Metric string // Kind is "flow" or "link"
	Sides              [2]Estimate
	Difference         Estimate
}

// Add compares a case, given both sides' runs of each number, with nil for one that is missing.
func (c *Comparison) Add(labels [2]string, rounds iter.Seq[[2]*Run]) {
	compared := ComparedCase{Labels: labels}
	var flows, links [2]sums
	for runs := range rounds {
		isPair := runs[0] != nil && runs[1] != nil
		for side, run := range runs {
			switch {
			case run == nil:
			case c.Paired && !isPair:
				compared.Unpaired[side]++
			default:
				compared.Runs[side]++
				flows[side].add(run.Flows)
				links[side].add(run.Links)
			}
		}
		if c.Paired && isPair {
			flows[1].compare(runs[1].Flows, runs[0].Flows)
			links[1].compare(runs[1].Links, runs[0].Links)
		}
	}
	compared.Metrics = slices.Concat(c.contrast("flow", flows), c.contrast("link", links))
	c.Cases = append(c.Cases, compared)
}

func (c *Comparison) contrast(kind string, sides [2]sums) (metrics []ComparedMetric) {
	others := sides[1].subjects()
	for _, subject := range sides[0].subjects() {
		at, inBoth := sides[1].index[subject.Name]
		if !inBoth {
			continue
		}
		for _, first := range subject.Metrics {
			second, inBoth := others[at].Metric(first.Name)
			if !inBoth {
				continue
			}
			m := ComparedMetric{kind, subject.Name, first.Name, [2]Estimate{first.Estimate, second.Estimate}, new(sample).estimate()}
			if !c.Paired {
				m.Difference = welch(first.Estimate, second.Estimate)
			} else if second.Difference != nil {
				m.Difference = *second.Difference
			}
			metrics = append(metrics, m)
		}
	}
	return metrics
}

// welch estimates b less a from independent samples, whose spreads may differ.
func welch(a, b Estimate) Estimate {
	difference := Estimate{Mean: b.Mean - a.Mean, CI95: math.NaN(), Runs: min(a.Runs, b.Runs)}
	if difference.Runs < 2 {
		return difference
	}
	var variance, uncertainty float64
	for _, e := range []Estimate{a, b} {
		freedom := float64(e.Runs - 1)
		standardError := e.CI95 / student975(freedom)
		variance += standardError * standardError
		uncertainty += math.Pow(standardError, 4) / freedom
	}
	if difference.CI95 = 0; uncertainty > 0 {
		difference.CI95 = student975(variance*variance/uncertainty) * math.Sqrt(variance)
	}
	return difference
}

// WriteCSV writes a row for each metric of each case.
func (c *Comparison) WriteCSV(w io.Writer) error {
	out := newSheet(w, "case_a", "case_b", "kind", "name", "metric", "runs_a", "mean_a", "ci95_a", "runs_b", "mean_b", "ci95_b",
		"paired", "difference", "difference_ci95")
	for _, compared := range c.Cases {
		for _, m := range compared.Metrics {
			row := []string{text(compared.Labels[0]), text(compared.Labels[1]), m.Kind, text(m.Name), text(m.Metric)}
			for _, side := range m.Sides {
				row = append(row, integer(side.Runs), number(side.Mean), number(side.CI95))
			}
			if err := out.row(append(row, bit(c.Paired), number(m.Difference.Mean), number(m.Difference.CI95))...); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}
