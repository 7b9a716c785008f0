package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/vidsim/vidsim/results/internal/present"
	"github.com/vidsim/vidsim/results/report/internal/chart"
)

// A player shows the films of one flow, from one time to another.
type player struct {
	From, To, Step float64
	Screens        []*screen
	Chart          *figure
	HasRegion      bool
}

// LastStep is the scrubber's greatest value.
func (p *player) LastStep() int { return max(0, int(math.Ceil((p.To-p.From)/p.Step-1e-6))-1) }

// A screen shows a source, or what one case's viewer saw.
type screen struct {
	Title, Cases  string
	Film          int
	Width, Height int
	Received      bool
}

func (b *builder) video() (*section, *films) {
	s := &section{ID: "video", Title: "Video", Lead: "From the first run of each case." + b.selection()}
	if _, most := present.RunRange(b.cases); most > 1 {
		s.Lead += " One run is an illustration; the intervals above are the evidence."
	}
	flows := b.takes()
	// The charts of each case and flow take their room first.
	fitFilms(flows, max(leastFilmBytes, pageBytes-len(b.Scenario)-chartBytesOfCase*len(b.shown)*len(flows)))
	library := &films{Colours: chart.LineColours(), stripIndex: map[string]int{}}
	for _, t := range flows {
		s.add(b.player(t, library), b.wholeRunPSNR(t))
	}
	return s, library
}

func (b *builder) player(t takes, library *films) *block {
	t.all = slices.DeleteFunc(slices.Clone(t.all), func(one take) bool { return one.Film.Pictures == 0 })
	if len(t.all) == 0 {
		return nil
	}
	p := &player{From: math.Inf(1), Step: math.Inf(1)}
	var sources, received []*screen
	for _, one := range t.all {
		p.From, p.To = min(p.From, one.Seconds(one.Film.First)), max(p.To, one.end())
		p.Step = min(p.Step, float64(one.Film.Stride)/one.FrameRate)
		p.HasRegion = p.HasRegion || len(one.Film.Regions) > 0
		shown := &screen{
			Title: cmp.Or(one.of.Name, "received"), Cases: one.of.id(), Film: library.add(one, true), Received: true,
			Width: one.Width / one.Film.Shrink, Height: one.Height / one.Film.Shrink,
		}
		source := library.add(one, false)
		if i := slices.IndexFunc(sources, func(s *screen) bool { return s.Film == source }); i >= 0 {
			sources[i].Cases += " " + shown.Cases
		} else {
			sources = append(sources, &screen{Title: "source of " + shown.Title, Cases: shown.Cases, Film: source, Width: shown.Width, Height: shown.Height})
		}
		received = append(received, shown)
	}
	if len(sources) == 1 {
		sources[0].Title = "source"
	}
	p.Screens = slices.Concat(sources, received)
	p.Chart = b.figure(p.psnrChart(t.all, false), whole, "PSNR of each frame", "", t.flow)
	for _, part := range evenChunks(t.all, sideBySide) {
		name := ""
		if len(t.all) > sideBySide {
			name = part[0].of.Name
		}
		b.figure(p.psnrChart(part, true), offPage, "PSNR of each frame", "psnr-frames", t.flow, name)
	}
	note := playerNote(t.all[0], t.coded())
	if p.HasRegion {
		note = "A yellow line surrounds the region of interest; the PSNR is the whole picture's. " + note
	}
	return &block{Title: t.flow, Note: note, Player: p}
}

// end is when the last frame of the film gives way.
func (t take) end() float64 { return t.Seconds(t.Film.First + len(t.Film.PSNR)) }

func playerNote(t take, coded bool) string {
	note := "A red bar marks a frame of which some or all was missing"
	if coded {
		note = "Red bars mark rows that were lost or late, and concealed"
	}
	note += "; the damage then spreads to later frames. Ticks under the chart mark such frames. "
	if t.Film.First+len(t.Film.PSNR) < t.Frames || t.Film.First > 0 {
		note += "This is an excerpt. "
	}
	if t.Film.Stride > 1 {
		note += fmt.Sprintf("One frame in %d has a picture, and hollow bars mark rows lost since the picture before. ", t.Film.Stride)
	}
	if t.Film.Shrink > 1 {
		note += fmt.Sprintf("Pictures are 1/%d of their width. ", t.Film.Shrink)
	}
	return note + "Pictures are stored as JPEG; PSNR was measured before that."
}

// psnrChart has no legend on the page, where the screens' captions serve.
func (p *player) psnrChart(takes []take, forPaper bool) *chart.XY {
	xy := &chart.XY{X: chart.Axis{Label: "Time (s)", Include: []float64{p.From, p.To}, Exact: true}, Y: psnr.axis(), Timed: true}
	for style, one := range takes {
		line := chart.Series{Kind: chart.Trace, Style: style % sideBySide, Group: one.of.id()}
		ticks := chart.Series{Kind: chart.Rug, Style: line.Style, Group: "ticks " + line.Group}
		if forPaper {
			line.Name = one.of.Name
		}
		for i, value := range one.Film.PSNR {
			point := chart.Point{X: one.Seconds(one.Film.First + i), Y: float64(value)}
			if line.Points = append(line.Points, point); one.Film.Concealed[i] != 0 && !forPaper {
				ticks.Points = append(ticks.Points, point)
			}
		}
		xy.Series = append(xy.Series, line, ticks)
	}
	return xy
}
