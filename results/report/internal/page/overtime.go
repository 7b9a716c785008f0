package page

import (
	"slices"

	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/results/report/internal/record"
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
