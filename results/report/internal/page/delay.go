package page

import (
	"math"
	"slices"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/chart"
	"github.com/vidsim/vidsim/sim"
)

// shownShare of the arrivals lie within a delay axis, so that a few stragglers do not squeeze the rest.
const shownShare = 0.995

const pooled = "Shares and times are over the packets of all runs together, so they can differ a little from means over the runs."

func (b *builder) delay() *section {
	s := &section{ID: "delay", Title: "Delay", Lead: pooled + b.selection()}
	for _, g := range analysed(b.groups(b.videoFlows)) {
		s.add(b.delaySplits(g)...)
		s.add(b.missedShares(g))
	}
	for _, g := range analysed(b.groupsByFlow(b.videoFlows)) {
		s.add(b.neededDeadlines(g), b.classDelays(g))
	}
	return s
}

// delaySplits gives a part the same colour for all packets and for the late ones.
func (b *builder) delaySplits(g group) []*block {
	var s stack
	for _, e := range g.entries { // in the order of a packet's way, even where a part is zero at first
		for _, part := range e.Deadlines.Arrived.Parts {
			if slices.ContainsFunc(g.entries, func(other entry) bool { return spends(other.Deadlines.Arrived, part) }) {
				s.parts.of(part.Activity())
			}
		}
	}
	addRows := func(split func(*results.Deadlines) results.Split) {
		for _, e := range g.entries {
			if split := split(e.Deadlines); split.Packets > 0 {
				s.startRow(e.name)
				for _, part := range split.Parts {
					s.add(part.Activity(), split.MeanMs(part))
				}
			}
		}
	}
	addRows(func(d *results.Deadlines) results.Split { return d.Arrived })
	arrived := len(s.rows)
	addRows(func(d *results.Deadlines) results.Split { return d.Late })
	const label = "Mean time from capture to arrival (ms)"
	return []*block{
		b.stacked(&s, s.rows[:arrived], g, "Where the time went", "Every source packet that arrived.", label, "delay-split"),
		b.stacked(&s, s.rows[arrived:], g, "Where the late packets’ time went", "Only those that came after their deadline.", label, "delay-split-late"),
	}
}

func spends(split results.Split, like results.Part) bool {
	return slices.ContainsFunc(split.Parts, func(p results.Part) bool { return p.Stage == like.Stage && p.Link == like.Link && p.Time > 0 })
}

// reach returns the time within which shownShare of a histogram lies.
func reach(h results.Histogram) sim.Time {
	remaining := shownShare * float64(h.Within(sim.Never))
	for _, bin := range h {
		if remaining -= float64(bin.Count); remaining <= 0 {
			return bin.UpTo
		}
	}
	return 0
}

// delayAxis is the same for all of a group, and reaches past its deadlines.
func delayAxis(g group, label string) (axis chart.Axis, end float64) {
	for _, e := range g.entries {
		end = max(end, 1.25*e.Deadlines.Deadline.Milliseconds(), reach(e.Deadlines.Needed).Milliseconds())
	}
	step := chart.RoundStep(max(end, 1) / 12)
	end = math.Ceil(end/step) * step
	return chart.Axis{Label: label, Include: []float64{0, end}, Exact: true}, end
}

func deadlineRule(d *results.Deadlines) chart.Rule {
	return chart.Rule{X: d.Deadline.Milliseconds(), Label: "deadline " + d.Deadline.String()}
}

// cumulative returns, as steps up to end, a function of how many times are within each time.
func cumulative(h results.Histogram, end float64, y func(within int64) float64) (points []chart.Point) {
	var within int64
	from := 0.0
	for _, bin := range h {
		if to := bin.UpTo.Milliseconds(); to <= end {
			points, within, from = steps(points, from, to, y(within)), within+bin.Count, to
		}
	}
	return steps(points, from, end, y(within))
}

func (b *builder) missedShares(g group) *block {
	row := &block{
		Title: g.title("What each deadline would have missed"),
		Note: "Holding the sender’s decisions fixed: a sender given another deadline would decide otherwise, which only a sweep can show. " +
			"Packets that never arrived miss every deadline. A mark shows the deadline that was used.",
	}
	axis, end := delayAxis(g, "Deadline (ms), with the sender’s decisions held fixed")
	shares := missedAxis(g)
	sets := b.comparable(g.entries)
	for _, set := range sets {
		xy := &chart.XY{X: axis, Y: shares}
		for style, e := range set.entries {
			d := e.Deadlines
			missed := func(within int64) float64 { return 100 * float64(d.Packets-within) / float64(d.Packets) }
			xy.Series = append(xy.Series,
				chart.Series{Name: e.name, Kind: chart.Line, Style: style, Points: cumulative(d.Needed, end, missed)},
				chart.Series{Kind: chart.Dots, Style: style, Points: []chart.Point{{X: d.Deadline.Milliseconds(), Y: 100 * d.MissedShare(d.Deadline)}}})
		}
		if first := set.entries[0].Deadlines; !slices.ContainsFunc(set.entries, func(e entry) bool { return e.Deadlines.Deadline != first.Deadline }) {
			xy.Rule = deadlineRule(first)
		}
		width := half
		if len(sets) == 1 {
			width = whole
		}
		f := b.figure(xy, width, row.Title, "missed-share", g.flow, set.name)
		f.Caption = set.name
		row.Figures = append(row.Figures, f)
	}
	return row
}

// missedAxis goes down to 0.1%, or further if a case missed less than that but not none.
func missedAxis(g group) chart.Axis {
	least := 0.1
	for _, e := range g.entries {
		if percent := 100 * e.Deadlines.MissedShare(e.Deadlines.Deadline); percent > 0 {
			least = min(least, math.Pow10(int(math.Floor(math.Log10(percent)))))
		}
	}
	return chart.Axis{Label: "Source packets missed (%)", Log: true, Exact: true, Include: []float64{least, 110}}
}

// A lineSet holds no more entries than one chart can draw as lines.
type lineSet struct {
	name    string
	entries []entry
}

// comparable divides entries that are too many for one chart: in a sweep, by variant.
func (b *builder) comparable(entries []entry) (sets []lineSet) {
	if len(entries) <= chart.MostSeries || len(b.swept) == 0 || len(b.variants) == 1 {
		for _, part := range evenChunks(entries, chart.MostSeries) {
			sets = append(sets, lineSet{entries: part})
		}
		return sets
	}
	for _, variant := range b.variants {
		own := slices.DeleteFunc(slices.Clone(entries), func(e entry) bool { return e.of.Variant != variant })
		for i := range own {
			own[i].name = b.pointName(own[i].of.Case, nil)
		}
		for _, part := range evenChunks(own, chart.MostSeries) {
			sets = append(sets, lineSet{variant, part})
		}
	}
	return sets
}

func (b *builder) neededDeadlines(g group) *block {
	axis, end := delayAxis(g, "Shortest deadline that the packet would have met (ms)")
	// No finer than the histogram's own bins.
	width := sim.Seconds(max(1, chart.RoundStep(end/80)) / 1000)
	var panels []panel
	for _, e := range g.entries {
		xy := &chart.XY{X: axis, Y: chart.Axis{Label: "Packets (% per " + width.String() + ")", Include: []float64{0}}, Rule: deadlineRule(e.Deadlines)}
		xy.Series = neededBars(e.Deadlines, width, end)
		panels = append(panels, panel{e.of, xy})
	}
	return b.panels(panels, half, g.title("Delay against the deadline"),
		"Source packets, from capture until each could have been shown. The axis leaves out at most the slowest 0.5% of arrivals.", "delay", g.flow)
}

// neededBars has an edge at the deadline, so that each bar is wholly on time or late.
func neededBars(d *results.Deadlines, width sim.Time, end float64) []chart.Series {
	percent := func(packets int64) float64 { return 100 * float64(packets) / float64(d.Packets) }
	inTime := d.Needed.Within(d.Deadline)
	series := []chart.Series{
		{Name: "on time, " + number(percent(inTime)) + "%", Kind: chart.Area, Style: chart.PaleBlue},
		{Name: "late, " + number(percent(d.Needed.Within(sim.Never)-inTime)) + "%", Kind: chart.Area, Style: chart.Red},
	}
	for from := d.Deadline%width - width; from.Milliseconds() < end; from += width {
		var heights [2]float64
		side := 0
		if from >= d.Deadline {
			side = 1
		}
		heights[side] = percent(d.Needed.Within(from+width) - d.Needed.Within(from))
		for i, y := range heights {
			series[i].Points = append(series[i].Points, chart.Point{X: from.Milliseconds(), Y: y}, chart.Point{X: (from + width).Milliseconds(), Y: y})
		}
	}
	return series
}

func (b *builder) classDelays(g group) *block {
	axis, end := delayAxis(g, "Delay in the network (ms)")
	var classes styles
	var panels []panel
	for _, e := range g.entries {
		xy := &chart.XY{X: axis, Y: chart.Axis{Label: "Arrived (% of sent)", Include: []float64{0, 102}, Exact: true}, Rule: deadlineRule(e.Deadlines)}
		for _, class := range e.Deadlines.Classes {
			if class.Sent > 0 {
				arrived := func(within int64) float64 { return 100 * float64(within) / float64(class.Sent) }
				xy.Series = append(xy.Series, chart.Series{Name: class.Class, Style: classes.of(class.Class), Points: cumulative(class.Delays, end, arrived)})
			}
		}
		if len(xy.Series) > 0 {
			panels = append(panels, panel{e.of, xy})
		}
	}
	return b.panels(panels, half, g.title("Delay in each class"),
		"From leaving the sender to arriving, repeats included. A curve stops short of 100% by the share lost. "+
			"Coding and the sender buffer also take from the deadline, so the network has less than the line shows.", "class-delay", g.flow)
}
