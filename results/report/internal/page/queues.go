package page

import (
	"slices"

	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
	"github.com/vidsim/vidsim/sim"
)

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
