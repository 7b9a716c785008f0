package page

import (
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
