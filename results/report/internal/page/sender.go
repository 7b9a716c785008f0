package page

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

func (b *builder) sender() *section {
	s := &section{ID: "sender", Title: "Sender’s choices", Lead: b.firstRun()}
	s.add(b.sharing())
	for _, t := range b.takes() {
		if s.add(b.bits(t), b.classes(t)); t.coded() {
			s.add(b.modes(t), b.quantizers(t))
		}
	}
	for _, g := range b.groups(b.videoFlows) {
		s.add(b.layerRates(g), b.radioChoices(g, "code", "Code rates"), b.radioChoices(g, "power", "Power levels"))
	}
	return s
}

// radioChoices draws the metrics named KIND_CHOICE_share.
func (b *builder) radioChoices(g group, kind, title string) *block {
	var s stack
	for _, e := range g.entries {
		started := false
		for _, m := range e.Metrics {
			choice, isKind := strings.CutPrefix(m.Name, kind+"_")
			if choice, isShare := strings.CutSuffix(choice, "_share"); isKind && isShare {
				if !started {
					s.startRow(e.name)
				}
				s.add(choice, 100*m.Mean)
				started = true
			}
		}
	}
	return b.stacked(&s, s.rows, g, title, "Means over all runs, in the cases where the sender has this choice.", "Packets sent by radio (%)", kind+"-shares")
}

// sharing sets the video flows of a case against one another.
func (b *builder) sharing() *block {
	var panels []panel
	var flows styles
	for _, c := range b.shown {
		xy := overRun(&c.recording, fromZero("Rate (kbit/s)"))
		for i := range c.recording.Videos {
			one := take{c, &c.recording.Videos[i]}
			series := one.rate(one.Flow, flows.of(one.Flow), queued)
			series.Kind = chart.Trace
			xy.Series = append(xy.Series, series)
		}
		if len(xy.Series) > 1 {
			panels = append(panels, panel{c, xy})
		}
	}
	return b.panels(panels, whole, "Rate of each video flow", "All that each put in its buffer, with headers.", "flow-rates", "")
}

func (b *builder) bits(t takes) *block {
	note := "By the time of capture. Source is the coded video alone; parity and repeats include their headers; overhead is other headers and probes."
	paced := t.ever(func(s *record.Span) bool { return s.Paced > 0 })
	parity, repeats := t.ever(func(s *record.Span) bool { return s.Parity > 0 }), t.ever(func(s *record.Span) bool { return s.Repeats > 0 })
	return b.eachTake(t, fromZero("Rate (kbit/s)"), "What the bits were spent on", note, "bits", func(one take) []chart.Series {
		series := []chart.Series{one.rate("source", chart.PaleBlue, func(s *record.Span) sim.Size { return s.Source })}
		if parity {
			series = append(series, one.rate("parity", chart.Blue, func(s *record.Span) sim.Size { return s.Parity }))
		}
		if repeats {
			series = append(series, one.rate("repeats", chart.Red, func(s *record.Span) sim.Size { return s.Repeats }))
		}
		series = append(series, one.rate("overhead", chart.Grey, overhead))
		if paced {
			series = append(series, one.series("pacing rate", chart.Limit, 0, func(s *record.Span) float64 { return s.Rate.Kbps() / float64(s.Paced) }))
		}
		return series
	})
}

// overhead would be negative for a frame delivered beforehand, which is coded but not sent.
func overhead(s *record.Span) sim.Size {
	return max(0, queued(s)-s.Source-s.Parity-s.Repeats)
}

func queued(s *record.Span) (total sim.Size) {
	for _, size := range s.Classes {
		total += size
	}
	return total
}

func (b *builder) classes(t takes) *block {
	var classes styles
	for _, one := range t.all {
		for _, class := range one.Classes {
			classes.of(class)
		}
	}
	if len(classes) < 2 {
		return nil
	}
	return b.eachTake(t, fromZero("Rate (kbit/s)"), "Classes", "All that the sender assigned to each class, with headers.", "classes", func(one take) (series []chart.Series) {
		for i, class := range one.Classes {
			series = append(series, one.rate(class, classes.of(class), func(s *record.Span) sim.Size { return s.Classes[i] }))
		}
		slices.SortFunc(series, func(a, b chart.Series) int { return cmp.Compare(a.Style, b.Style) })
		return series
	})
}

// coded reports whether the flow was coded live, rather than sent from store.
func (t takes) coded() bool {
	return t.ever(func(s *record.Span) bool { return s.Intra+s.Inter+s.Skipped > 0 })
}

func (b *builder) modes(t takes) *block {
	axis := chart.Axis{Label: "Macroblocks (%)", Include: []float64{0, 100}, Exact: true}
	return b.eachTake(t, axis, "Coding modes", "Intra blocks cost most bits, but stop an error from spreading.", "modes", func(one take) []chart.Series {
		share := func(name string, style int, blocks func(*record.Span) int) chart.Series {
			return one.series(name, chart.Area, style, func(s *record.Span) float64 {
				return 100 * float64(blocks(s)) / float64(max(1, s.Intra+s.Inter+s.Skipped))
			})
		}
		return []chart.Series{
			share("intra", chart.Blue, func(s *record.Span) int { return s.Intra }),
			share("inter", chart.Gold, func(s *record.Span) int { return s.Inter }),
			share("skipped", chart.Grey, func(s *record.Span) int { return s.Skipped }),
		}
	})
}

func (b *builder) quantizers(t takes) *block {
	return b.eachTake(t, fromZero("Mean quantizer"), "Quantizer", "Higher is coarser. A gap is where every block was skipped.", "quantizer", func(one take) []chart.Series {
		return []chart.Series{one.series("", chart.Trace, 0, func(s *record.Span) float64 {
			if s.Quantized == 0 {
				return math.NaN()
			}
			return s.Quantizer / float64(s.Quantized)
		})}
	})
}
