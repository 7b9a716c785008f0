package page

import (
	"math/bits"
	"strconv"

	"github.com/vidsim/vidsim/results/report/internal/chart"
)

func (b *builder) bursts(g group) *block {
	longest := 0
	for _, e := range g.entries {
		for _, burst := range e.Deadlines.Bursts {
			longest = max(longest, burst.Length)
		}
	}
	if longest == 0 {
		return nil
	}
	axis, barOf := burstAxis(longest)
	var panels []panel
	for _, e := range g.entries {
		points := make([]chart.Point, len(axis.Names))
		for i := range points {
			points[i].X = float64(i)
		}
		for _, burst := range e.Deadlines.Bursts {
			points[barOf(burst.Length)].Y += float64(burst.Count) / float64(e.of.Runs)
		}
		xy := &chart.XY{X: axis, Y: fromZero("Bursts a run"), Series: []chart.Series{{Kind: chart.Bars, Points: points}}}
		if len(e.Deadlines.Bursts) == 0 {
			xy.Remark = "No packet was missing."
		}
		panels = append(panels, panel{e.of, xy})
	}
	return b.panels(panels, half, g.title("Lengths of loss bursts"), "A burst is consecutive source packets that were missing, for any cause.", "bursts", g.flow)
}

// burstAxis has a bar for each length or, if some are long, for each doubling.
func burstAxis(longest int) (axis chart.Axis, barOf func(length int) int) {
	const mostBars = 12
	axis.Label = "Packets in the burst"
	barOf = func(length int) int { return length - 1 }
	lengthOf := func(bar int) int { return bar + 1 }
	if longest > mostBars {
		axis.Label += ", rounded up to a power of two"
		barOf = func(length int) int { return bits.Len(uint(length - 1)) }
		lengthOf = func(bar int) int { return 1 << bar }
	}
	for bar := range max(4, barOf(longest)+1) {
		axis.Names = append(axis.Names, strconv.Itoa(lengthOf(bar)))
	}
	return axis, barOf
}
