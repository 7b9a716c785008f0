package results

import (
	"errors"
	"io"
	"slices"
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
