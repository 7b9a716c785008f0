package results

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

const summaryFormat = 1

// WriteJSON writes summary.json. It is laid out here, not by encoding/json, so
// that keys keep the scenario's order and each metric has a line to itself.
func (s *Summary) WriteJSON(w io.Writer) error {
	out := &jsonWriter{Writer: bufio.NewWriter(w)}
	out.nest("{", "}", func() {
		out.item(fmt.Sprintf(`"format": %d`, summaryFormat))
		out.item(`"scenario": ` + jsonString(s.Scenario))
		out.nest(`"cases": [`, "]", func() {
			for i := range s.Cases {
				out.nest("{", "}", func() { out.writeCase(&s.Cases[i]) })
			}
		})
		out.nest(`"comparisons": [`, "]", func() {
			for i := range s.Cases {
				if c := &s.Cases[i]; c.Baseline >= 0 {
					out.writeComparisons(c, s.Cases[c.Baseline].Variant)
				}
			}
		})
	})
	out.write("\n")
	return out.Flush()
}

func (w *jsonWriter) writeCase(c *Case) {
	w.item(`"variant": ` + jsonString(c.Variant))
	w.item(`"point": ` + jsonPoint(c.Point))
	w.item(fmt.Sprintf(`"runs": %d`, c.Runs))
	w.nest(`"flows": {`, "}", func() { w.writeSubjects(c.Flows) })
	w.nest(`"links": {`, "}", func() { w.writeSubjects(c.Links) })
	if flows := c.explained(); len(flows) > 0 {
		w.nest(`"deadlines": {`, "}", func() {
			for _, flow := range flows {
				w.nest(jsonString(flow.Name)+": {", "}", func() { w.writeDeadlines(flow.Deadlines) })
			}
		})
	}
}

func (w *jsonWriter) writeSubjects(subjects []Subject) {
	for _, subject := range subjects {
		w.nest(jsonString(subject.Name)+": {", "}", func() {
			for _, m := range subject.Metrics {
				w.item(jsonString(m.Name) + ": { " + jsonEstimate(m.Estimate) + " }")
			}
		})
	}
}

// writeDeadlines leaves the two distributions to the CSV files, for their length.
func (w *jsonWriter) writeDeadlines(d *Deadlines) {
	w.item(`"deadline_ms": ` + jsonNumber(d.Deadline.Milliseconds()))
	w.item(`"packets": ` + integer(d.Packets))
	w.nest(`"arrived": {`, "}", func() { w.writeSplit(d.Arrived) })
	w.nest(`"late": {`, "}", func() { w.writeSplit(d.Late) })
	w.nest(`"missing": [`, "]", func() {
		for _, cause := range d.Missing {
			w.item(fmt.Sprintf(`{ "fate": %s, "place": %s, "packets": %d }`, jsonString(cause.Fate), jsonString(cause.Place), cause.Packets))
		}
	})
	bursts := make([]string, len(d.Bursts))
	for i, burst := range d.Bursts {
		bursts[i] = fmt.Sprintf(`"%d": %d`, burst.Length, burst.Count)
	}
	w.item(`"bursts": {` + strings.Join(bursts, ", ") + "}")
}

func (w *jsonWriter) writeSplit(s Split) {
	w.item(`"packets": ` + integer(s.Packets))
	w.item(`"mean_ms": ` + jsonNumber(s.TotalMs()))
	w.nest(`"stages": [`, "]", func() {
		for _, part := range s.Parts {
			link := "null"
			if part.Link != "" {
				link = jsonString(part.Link)
			}
			if s.Packets > 0 {
				w.item(fmt.Sprintf(`{ "stage": %s, "link": %s, "mean_ms": %s }`, jsonString(part.Stage), link, jsonNumber(s.MeanMs(part))))
			}
		}
	})
}

func (w *jsonWriter) writeComparisons(c *Case, baseline string) {
	for _, flow := range c.Flows {
		for _, m := range flow.Metrics {
			if m.Difference != nil {
				w.item(fmt.Sprintf(`{ "variant": %s, "baseline": %s, "point": %s, "flow": %s, "metric": %s, %s }`,
					jsonString(c.Variant), jsonString(baseline), jsonPoint(c.Point),
					jsonString(flow.Name), jsonString(m.Name), jsonEstimate(*m.Difference)))
			}
		}
	}
}

func jsonEstimate(e Estimate) string {
	return `"mean": ` + jsonNumber(e.Mean) + `, "ci95": ` + jsonNumber(e.CI95)
}

func jsonPoint(point []Setting) string {
	if len(point) == 0 {
		return "{}"
	}
	members := make([]string, len(point))
	for i, setting := range point {
		members[i] = jsonString(setting.Path) + ": " + escapeUnseen(string(setting.JSON))
	}
	return "{ " + strings.Join(members, ", ") + " }"
}
