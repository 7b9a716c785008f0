package chart

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Rows is a chart with a named row for each thing compared: a mean with its
// interval or, if there are Parts, a bar of them.
type Rows struct {
	Axis  Axis
	Parts []string
	// Rest says that the last part stands for several, and so is grey.
	Rest bool
	Rows []Row
	// Format gives the text of a part's value.
	Format func(float64) string
}

// A Row has Mean and Error, or else a value for each part. A part may be negative.
type Row struct {
	Name        string
	Mean, Error float64
	Values      []float64
	// Note stands at the right.
	Note string
}

// Draw lays out the chart.
func (r *Rows) Draw(width vg.Length) *Sheet {
	const axisHeight, gap = 26, 5
	key := newLegend(width)
	for i, part := range r.Parts {
		key.add(part, swatch(r.style(i)))
	}
	names := make([][]string, len(r.Rows))
	var left, right vg.Length
	pitch := vg.Length(19)
	if len(r.Rows) > 8 {
		pitch = 14
	}
	for i, row := range r.Rows {
		names[i] = wrap(row.Name, width*0.36)
		for _, line := range names[i] {
			left = max(left, widthOf(line)+gap)
		}
		right = max(right, widthOf(row.Note)+gap)
		pitch = max(pitch, lineHeight*vg.Length(len(names[i]))+4)
	}
	sheet, whole := newSheet(width, 2*margin+key.height()+pitch*vg.Length(len(r.Rows))+axisHeight)
	c := draw.Crop(key.draw(whole), left, -right, labelRoom, 0)

	p := newPlot()
	p.HideY()
	p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0, float64(len(r.Rows)), plot.ConstantTicks{}
	room := c.Max.X - c.Min.X
	r.Axis.apply(&p.X, r.values(), room, max(2, min(10, int(room/30))))
	f := frameOf(p, c)
	r.drawGrid(f, p)
	for i, row := range r.Rows {
		y := f.y(float64(len(r.Rows)-i) - 0.5)
		writeLines(&whole, ink, text.XRight, vg.Point{X: c.Min.X - gap, Y: y}, names[i])
		write(&whole, ink, text.XRight, vg.Point{X: whole.Max.X, Y: y}, row.Note)
		if len(r.Parts) > 0 {
			r.drawBar(f, row.Values, y, min(pitch-3, 14)/2)
		} else {
			drawInterval(f, row, y)
		}
	}
	p.Draw(c)
	labelX(&whole, f, r.Axis.Label)
	return sheet
}

func (r *Rows) style(part int) int {
	if r.Rest && part == len(r.Parts)-1 {
		return Grey
	}
	return part % MostParts
}

func (r *Rows) values() (values []float64) {
	for _, row := range r.Rows {
		if len(r.Parts) == 0 {
			values = append(values, row.Mean, row.Mean-row.Error, row.Mean+row.Error)
			continue
		}
		var below, above float64
		for _, v := range row.Values {
			below, above = below+min(v, 0), above+max(v, 0)
		}
		values = append(values, 0, below, above)
	}
	return values
}

func (r *Rows) drawGrid(f *frame, p *plot.Plot) {
	for _, x := range labelledTicks(&p.X) {
		colour := gridInk
		if x == 0 {
			colour = faintInk
		}
		f.StrokeLine2(pen(colour, 0.5), f.x(x), f.Min.Y, f.x(x), f.Max.Y)
	}
}

func drawInterval(f *frame, row Row, y vg.Length) {
	if !finite(row.Mean) {
		return
	}
	if row.Error > 0 {
		errorBar(f, blue, vg.Point{X: f.x(row.Mean - row.Error), Y: y}, vg.Point{X: f.x(row.Mean + row.Error), Y: y}, vg.Point{Y: 2.5})
	}
	mark(&f.Canvas, blue, 0, vg.Point{X: f.x(row.Mean), Y: y})
}

// drawBar stacks negative parts to the left of zero.
func (r *Rows) drawBar(f *frame, values []float64, y, half vg.Length) {
	var below, above float64
	for i, v := range values {
		if v == 0 || !finite(v) {
			continue
		}
		start := above
		if v < 0 {
			below += v
			start = below
		} else {
			above += v
		}
		colour, left, right := fillColours[r.style(i)], f.x(start), f.x(start+math.Abs(v))
		f.FillPolygon(colour, box(left, y-half, right, y+half))
		if label := r.Format(v); len(r.Parts) > 1 && widthOf(label)+4 < right-left {
			letters := ink
			if lightness(colour) < 55 {
				letters = white
			}
			write(&f.Canvas, letters, text.XCenter, vg.Point{X: (left + right) / 2, Y: y}, label)
		}
	}
}
