package page

import (
	"cmp"
	"math"
	"slices"

	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

// overRun starts a chart of a whole run.
func overRun(r *record.Recording, y chart.Axis) *chart.XY {
	return &chart.XY{
		X: chart.Axis{Label: "Time (s)", Include: []float64{0, r.Duration.Seconds()}, Exact: true}, Y: y,
		Timed: true, Warmup: r.Warmup.Seconds(),
	}
}

func fromZero(label string) chart.Axis { return chart.Axis{Label: label, Include: []float64{0}} }

func (b *builder) firstRun() string {
	lead := "From the first run of each case."
	if slices.ContainsFunc(b.shown, func(c *shownCase) bool { return c.recording.Warmup > 0 }) {
		lead += " The warm-up, which is not measured, is shaded and ends at the dotted line."
	}
	return lead + b.selection()
}

func (b *builder) queues() *section {
	s := &section{ID: "queues", Title: "Queues", Lead: b.firstRun()}
	var links styles
	var panels []panel
	for _, c := range b.shown {
		if c.recording.Duration > 0 {
			panels = append(panels, panel{c, queueChart(&c.recording, &links)})
		}
	}
	if len(links) > 0 {
		s.add(b.panels(panels, whole, "Packets waiting at the fullest queues",
			"Packets of every flow and class. Lines are means over short steps; the pale area reaches the most that waited in each.", "queues", ""))
	}
	return s
}

func queueChart(r *record.Recording, links *styles) *chart.XY {
	const unseen = 20 // times less than the fullest
	xy := overRun(r, fromZero("Packets waiting"))
	xy.Y.Whole = true
	if len(r.Queues) == 0 {
		xy.Remark = "No packet had to wait."
	}
	for i, q := range r.Queues {
		if len(q.Peak) == 0 || i > 0 && unseen*slices.Max(q.Peak) < slices.Max(append([]int32{0}, r.Queues[0].Peak...)) {
			continue
		}
		mean := chart.Series{Name: q.Link, Kind: chart.Trace, Style: links.of(q.Link)}
		peak := chart.Series{Kind: chart.Shadow, Style: mean.Style}
		for j := range q.Mean {
			from, to := (sim.Time(j) * q.Step).Seconds(), min(sim.Time(j+1)*q.Step, r.Duration).Seconds()
			mean.Points = append(mean.Points, chart.Point{X: (from + to) / 2, Y: float64(q.Mean[j])})
			peak.Points = steps(peak.Points, from, to, float64(q.Peak[j]))
		}
		if xy.Series = append(xy.Series, mean); i == 0 {
			xy.Series = append(xy.Series, peak)
		}
	}
	return xy
}

// A take is one case's recording of one video flow.
type take struct {
	of *shownCase
	*record.Video
}

// A takes holds those of one flow.
type takes struct {
	group
	all []take
}

func (b *builder) takes() (flows []takes) {
	for _, g := range b.groupsByFlow(b.videoFlows) {
		t := takes{group: g}
		for _, e := range g.entries {
			videos := e.of.recording.Videos
			if i := slices.IndexFunc(videos, func(v record.Video) bool { return v.Flow == e.Name && len(v.Spans) > 0 }); i >= 0 {
				t.all = append(t.all, take{e.of, &videos[i]})
			}
		}
		if len(t.all) > 0 {
			flows = append(flows, t)
		}
	}
	return flows
}

func (t takes) ever(holds func(*record.Span) bool) bool {
	return slices.ContainsFunc(t.all, func(one take) bool {
		return slices.ContainsFunc(one.Spans, func(s record.Span) bool { return holds(&s) })
	})
}

// series has a level step for each span.
func (t take) series(name string, kind chart.Kind, style int, value func(*record.Span) float64) chart.Series {
	series, frame := chart.Series{Name: name, Kind: kind, Style: style}, 0
	for i := range t.Spans {
		y := value(&t.Spans[i])
		series.Points = append(series.Points, chart.Point{X: t.Seconds(frame), Y: y}, chart.Point{X: t.Seconds(frame + t.Spans[i].Frames), Y: y})
		frame += t.Spans[i].Frames
	}
	return series
}

// rate is an area of so many bytes in each span.
func (t take) rate(name string, style int, size func(*record.Span) sim.Size) chart.Series {
	return t.series(name, chart.Area, style, func(s *record.Span) float64 { return size(s).Kilobits() * t.FrameRate / float64(s.Frames) })
}

func (b *builder) eachTake(t takes, y chart.Axis, title, note, kind string, series func(take) []chart.Series) *block {
	var panels []panel
	for _, one := range t.all {
		xy := overRun(&one.of.recording, y)
		xy.Series = series(one)
		panels = append(panels, panel{one.of, xy})
	}
	return b.panels(panels, half, t.title(title), note, kind, t.flow)
}

func (b *builder) sender() *section {
	s := &section{ID: "sender", Title: "Sender’s choices", Lead: b.firstRun()}
	for _, t := range b.takes() {
		s.add(b.bits(t), b.classes(t), b.modes(t), b.quantizers(t))
	}
	return s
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
	rest := -s.Source - s.Parity - s.Repeats
	for _, size := range s.Classes {
		rest += size
	}
	return max(0, rest)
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
	return b.eachTake(t, fromZero("Rate (kbit/s)"), "Classes", "All that was sent in each class, with headers.", "classes", func(one take) (series []chart.Series) {
		for i, class := range one.Classes {
			series = append(series, one.rate(class, classes.of(class), func(s *record.Span) sim.Size { return s.Classes[i] }))
		}
		slices.SortFunc(series, func(a, b chart.Series) int { return cmp.Compare(a.Style, b.Style) })
		return series
	})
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

// wholeRunPSNR serves where the player does not reach the end of the run.
func (b *builder) wholeRunPSNR(t takes) *block {
	if !slices.ContainsFunc(t.all, func(one take) bool { return one.Film.First+len(one.Film.PSNR) < one.Frames }) {
		return nil
	}
	return b.eachTake(t, psnr.axis(), "PSNR over the whole run", "The mean and the worst of the frames in each step.", "psnr-run", func(one take) []chart.Series {
		return []chart.Series{
			one.series("worst", chart.Trace, 1, func(s *record.Span) float64 { return s.WorstPSNR }),
			one.series("mean", chart.Trace, 0, func(s *record.Span) float64 { return s.PSNR / float64(s.Frames) }),
		}
	})
}
