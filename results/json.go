package results

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf16"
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

func jsonNumber(value float64) string { return cmp.Or(number(value), "null") }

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

var jsonEscapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func jsonString(text string) string { return `"` + escapeUnseen(jsonEscapes.Replace(text)) + `"` }

// escapeUnseen escapes more than RFC 8259 demands, because --json may print to
// a terminal. It leaves JSON's own white space alone.
func escapeUnseen(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) || r == '\n' || r == '\r' || r == '\t' {
			out.WriteRune(r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			fmt.Fprintf(&out, `\u%04x`, unit)
		}
	}
	return out.String()
}

// A jsonWriter places commas and indentation.
type jsonWriter struct {
	*bufio.Writer
	depth    int
	hasItems bool // in the innermost open list or object
}

// write drops the error, which the buffer keeps for Flush.
func (w *jsonWriter) write(text string) { _, _ = w.WriteString(text) }

func (w *jsonWriter) newLine() { w.write("\n" + strings.Repeat("  ", w.depth)) }

func (w *jsonWriter) item(text string) {
	if w.hasItems {
		w.write(",")
	}
	if w.depth > 0 {
		w.newLine()
	}
	w.write(text)
	w.hasItems = true
}

func (w *jsonWriter) nest(opening, closing string, fill func()) {
	w.item(opening)
	w.depth, w.hasItems = w.depth+1, false
	fill()
	w.depth--
	if w.hasItems {
		w.newLine()
	}
	w.write(closing)
	w.hasItems = true
}
