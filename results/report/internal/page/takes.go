package page

import (
	"slices"

	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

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
