package results

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A deadlineSheet is one of the CSV files of the deadline analysis.
type deadlineSheet struct {
	name    string
	columns []string
	rows    func(*Deadlines) [][]string
}

var deadlineSheets = []deadlineSheet{
	{"stages", []string{"among", "packets", "stage", "link", "mean_ms", "share"}, (*Deadlines).stageRows},
	{"causes", []string{"fate", "place", "packets", "share"}, (*Deadlines).causeRows},
	{"delays", []string{"class", "up_to_ms", "packets", "share_of_sent_within"}, (*Deadlines).delayRows},
	{"missed", []string{"deadline_ms", "missed_share_with_decisions_fixed"}, (*Deadlines).missedRows},
	{"bursts", []string{"length", "bursts"}, (*Deadlines).burstRows},
}

// WriteDeadlines writes the CSV files under deadlines/, unless there is no
// video flow. Names have slashes.
func (s *Summary) WriteDeadlines(create func(name string) (io.WriteCloser, error)) error {
	if !slices.ContainsFunc(s.Cases, func(c Case) bool { return len(c.explained()) > 0 }) {
		return nil
	}
	for _, sheet := range deadlineSheets {
		file, err := create("deadlines/" + sheet.name + ".csv")
		if err != nil {
			return err
		}
		if err := errors.Join(s.writeDeadlineSheet(file, sheet), file.Close()); err != nil {
			return err
		}
	}
	return nil
}

// explained returns the flows that have a deadline analysis.
func (c *Case) explained() []Subject {
	return slices.DeleteFunc(slices.Clone(c.Flows), func(flow Subject) bool { return flow.Deadlines == nil })
}

func (s *Summary) writeDeadlineSheet(w io.Writer, sheet deadlineSheet) error {
	out := newSheet(w, slices.Concat(caseColumns(s.Cases), []string{"flow"}, sheet.columns)...)
	for i := range s.Cases {
		for _, flow := range s.Cases[i].explained() {
			start := append(caseCells(&s.Cases[i]), text(flow.Name))
			for _, row := range sheet.rows(flow.Deadlines) {
				if err := out.row(slices.Concat(start, row)...); err != nil {
					return err
				}
			}
		}
	}
	return out.Flush()
}

func share(count, total int64) string { return number(float64(count) / float64(total)) }

func (d *Deadlines) stageRows() [][]string {
	return append(d.Arrived.rows("arrived"), d.Late.rows("late")...)
}

func (s Split) rows(among string) (rows [][]string) {
	if s.Packets == 0 {
		return nil
	}
	whole := s.whole()
	for _, part := range s.Parts {
		rows = append(rows, []string{
			among, integer(s.Packets), part.Stage, text(part.Link), number(s.MeanMs(part)), number(part.totalMs() / whole.totalMs()),
		})
	}
	return rows
}

func (d *Deadlines) causeRows() (rows [][]string) {
	for _, cause := range d.Missing {
		rows = append(rows, []string{cause.Fate, text(cause.Place), integer(cause.Packets), share(cause.Packets, d.Packets)})
	}
	return rows
}

func (d *Deadlines) delayRows() (rows [][]string) {
	for _, class := range d.Classes {
		var within int64
		for _, bin := range class.Delays {
			within += bin.Count
			rows = append(rows, []string{text(class.Class), number(bin.UpTo.Milliseconds()), integer(bin.Count), share(within, class.Sent)})
		}
	}
	return rows
}

// missedRows has a row for each deadline at which the share changes.
func (d *Deadlines) missedRows() (rows [][]string) {
	missed := d.Packets
	for _, bin := range d.Needed {
		missed -= bin.Count
		rows = append(rows, []string{number(bin.UpTo.Milliseconds()), share(missed, d.Packets)})
	}
	return rows
}

func (d *Deadlines) burstRows() (rows [][]string) {
	for _, burst := range d.Bursts {
		rows = append(rows, []string{integer(burst.Length), integer(burst.Count)})
	}
	return rows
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
