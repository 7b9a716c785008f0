package chart

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An XY chart shows series against two axes.
type XY struct {
	X, Y   Axis
	Series []Series
	// Rule is left out if it has no label.
	Rule Rule
	// Remark stands in the middle, such as to say why there is no data.
	Remark string
	// Timed says that X is a run's time in seconds. The part before Warmup is shaded.
	Timed  bool
	Warmup float64
}

// A Rule is a labelled upright line, such as a deadline.
type Rule struct {
	X     float64
	Label string
}

// A Point whose Y is NaN is a gap. Error is half the length of its bar, or NaN.
type Point struct{ X, Y, Error float64 }

// A Kind is a way to draw a series.
type Kind uint8

// The kinds.
const (
	// Line is dashed by its style.
	Line Kind = iota
	// Trace is a thin line for dense data, where dashes would be noise.
	Trace
	// Curve is a line with marks and error bars.
	Curve
	// Dots are marks and error bars alone.
	Dots
	// Bars stand on the axis, one unit of X apart.
	Bars
	// Area is filled down to the areas before it, whose X must be the same.
	Area
	// Shadow is a pale area under the line of the same style.
	Shadow
	// Limit is a dashed black line.
	Limit
	// Rug is a tick at the foot of the chart for each point.
	Rug
)

// A Series is in the legend if it has a name.
type Series struct {
	Name   string
	Kind   Kind
	Style  int
	Points []Point
	// Group names the series to a script.
	Group string
}

// Draw lays out the chart.
func (xy *XY) Draw(width vg.Length) *Sheet {
	plotHeight := vg.Length(140)
	if width > Column && !xy.Timed {
		plotHeight = 175
	}
	key := newLegend(width)
	for _, s := range xy.Series {
		key.add(s.Name, s.sample)
	}
	var ruleRoom vg.Length
	if xy.Rule.Label != "" {
		ruleRoom = 7
	}
	sheet, whole := newSheet(width, plotHeight+key.height()+ruleRoom)
	c := draw.Crop(key.draw(whole), labelRoom, 0, labelRoom, -ruleRoom)

	series, p := xy.stacked(), newPlot()
	xs, ys := xy.values(series)
	xy.X.apply(&p.X, xs, width-50, min(10, int(width/40)))
	xy.Y.apply(&p.Y, ys, Screen, 6) // its labels stand one above another, and never meet
	f := frameOf(p, c)
	xy.drawWarmup(f)
	for _, y := range labelledTicks(&p.Y) {
		colour := gridInk
		if y == 0 {
			colour = faintInk
		}
		f.StrokeLine2(pen(colour, 0.5), f.Min.X, f.y(y), f.Max.X, f.y(y))
	}
	for _, s := range inDrawingOrder(series) {
		sheet.group = s.Group
		s.draw(f)
	}
	sheet.group = ""
	xy.annotate(f)
	p.Draw(c)
	labelX(&whole, f, xy.X.Label)
	labelY(&whole, f, xy.Y.Label)
	if xy.Timed {
		sheet.clock = &clock{area: f.Rectangle, from: p.X.Min, to: p.X.Max}
	}
	return sheet
}

// stacked raises each area onto the one before.
func (xy *XY) stacked() []Series {
	series := slices.Clone(xy.Series)
	var below []Point
	for i := range series {
		if s := &series[i]; s.Kind == Area {
			s.Points = slices.Clone(s.Points)
			for j := range below {
				s.Points[j].Y += below[j].Y
			}
			below = s.Points
		}
	}
	return series
}

// inDrawingOrder puts fills first, the highest at the back.
func inDrawingOrder(series []Series) (ordered []Series) {
	for _, s := range series {
		if s.Kind == Area || s.Kind == Shadow {
			ordered = slices.Insert(ordered, 0, s)
		} else {
			ordered = append(ordered, s)
		}
	}
	return ordered
}

func (xy *XY) values(series []Series) (xs, ys []float64) {
	for _, s := range series {
		for _, p := range s.Points {
			if xs = append(xs, p.X); s.Kind != Rug {
				ys = append(ys, p.Y, p.Y-p.Error, p.Y+p.Error)
			}
		}
	}
	return xs, ys
}

func (xy *XY) drawWarmup(f *frame) {
	if end := min(f.x(xy.Warmup), f.Max.X); xy.Warmup > 0 && end > f.Min.X {
		f.FillPolygon(shade, box(f.Min.X, f.Min.Y, end, f.Max.Y))
	}
}

func (xy *XY) annotate(f *frame) {
	write(&f.Canvas, faintInk, text.XCenter, f.Center(), xy.Remark)
	if x := f.x(xy.Warmup); xy.Warmup > 0 && f.ContainsX(x) { // for where an area hides the shade
		f.StrokeLine2(pen(ink, 0.6, 1, 1.5), x, f.Min.Y, x, f.Max.Y)
	}
	if x, label := f.x(xy.Rule.X), xy.Rule.Label; label != "" && f.ContainsX(x) {
		f.StrokeLine2(pen(ink, 0.7, 3, 2), x, f.Min.Y, x, f.Max.Y+1)
		write(&f.Canvas, ink, text.XCenter, vg.Point{X: min(x, f.Max.X-widthOf(label)/2), Y: f.Max.Y + 6}, label)
	}
}

func (s Series) pen() draw.LineStyle {
	style := s.Style % MostSeries
	switch {
	case s.Kind == Limit:
		return pen(ink, 0.9, 3, 1.5)
	case s.Kind == Trace && style < 3: // these differ enough in grey
		return pen(lineColours[style], 0.9)
	}
	return pen(lineColours[style], 1.2, dashes[style]...)
}

func (s Series) sample(c *draw.Canvas, left vg.Point) {
	colour := lineColours[s.Style%MostSeries]
	switch s.Kind {
	case Area, Bars:
		swatch(s.Style)(c, left)
	case Shadow:
		c.FillPolygon(tint(colour), box(left.X, left.Y-3.5, left.X+sampleWidth, left.Y+3.5))
	case Line, Trace, Curve, Limit:
		c.StrokeLine2(s.pen(), left.X, left.Y, left.X+sampleWidth, left.Y)
	}
	if s.Kind == Curve || s.Kind == Dots {
		mark(c, colour, s.Style, left.Add(vg.Point{X: sampleWidth / 2}))
	}
}

// ShareY gives charts the same upright scale, so that they can be compared by eye.
func ShareY(charts []*XY) {
	var all span
	for _, xy := range charts {
		_, ys := xy.values(xy.stacked())
		all.add(ys...)
	}
	for _, xy := range charts {
		if all.any && !xy.Y.Exact {
			xy.Y.Include = slices.Concat(xy.Y.Include, []float64{all.low, all.high})
		}
	}
}
