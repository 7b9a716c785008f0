package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
)

func (s Series) draw(f *frame) {
	colour := lineColours[s.Style%MostSeries]
	switch s.Kind {
	case Area:
		s.fill(f, fillColours[s.Style%MostParts])
	case Shadow:
		s.fill(f, tint(colour))
	case Bars:
		s.drawBars(f)
	case Rug:
		s.drawRug(f, colour)
	case Line, Trace, Limit, Curve:
		f.StrokeLines(s.pen(), f.ClipLinesXY(s.stretches(f)...)...)
	}
	if s.Kind == Curve || s.Kind == Dots {
		s.drawMarks(f, colour)
	}
}

// stretches returns the lines between gaps.
func (s Series) stretches(f *frame) (lines [][]vg.Point) {
	broken := true
	for _, p := range s.Points {
		switch {
		case !finite(p.X + p.Y):
			broken = true
		case broken:
			lines, broken = append(lines, []vg.Point{f.at(p.X, p.Y)}), false
		default:
			lines[len(lines)-1] = append(lines[len(lines)-1], f.at(p.X, p.Y))
		}
	}
	return lines
}

// fill keeps inside the frame by moving corners to its edge, which is exact for steps.
func (s Series) fill(f *frame, colour color.RGBA) {
	for _, line := range s.stretches(f) {
		line = append(line, vg.Point{X: line[len(line)-1].X, Y: f.Min.Y}, vg.Point{X: line[0].X, Y: f.Min.Y})
		for i, p := range line {
			line[i] = vg.Point{X: min(max(p.X, f.Min.X), f.Max.X), Y: min(max(p.Y, f.Min.Y), f.Max.Y)}
		}
		f.FillPolygon(colour, line)
	}
}

func (s Series) drawBars(f *frame) {
	for _, p := range s.Points {
		if top := f.y(p.Y); top > f.Min.Y {
			f.FillPolygon(fillColours[s.Style%MostParts], box(f.x(p.X-0.4), f.Min.Y, f.x(p.X+0.4), top))
		}
	}
}

func (s Series) drawRug(f *frame, colour color.RGBA) {
	var ticks vg.Path
	for _, p := range s.Points {
		ticks.Move(vg.Point{X: f.x(p.X), Y: f.Min.Y + 1})
		ticks.Line(vg.Point{X: f.x(p.X), Y: f.Min.Y + 4})
	}
	f.SetLineStyle(pen(colour, 1))
	f.Stroke(ticks)
}

func (s Series) drawMarks(f *frame, colour color.RGBA) {
	const mostMarks = 60
	if len(s.Points) > mostMarks {
		s.drawDenseMarks(f, colour)
		return
	}
	for _, p := range s.Points {
		if !finite(p.X + p.Y) {
			continue
		}
		if p.Error > 0 {
			errorBar(f, colour, f.at(p.X, p.Y-p.Error), f.at(p.X, p.Y+p.Error), vg.Point{X: 2})
		}
		mark(&f.Canvas, colour, s.Style, f.at(p.X, p.Y))
	}
}

// drawDenseMarks has a bare error bar for each point, where marks would run together.
func (s Series) drawDenseMarks(f *frame, colour color.RGBA) {
	const shortest = 1
	var bars vg.Path
	for _, p := range s.Points {
		if !finite(p.X + p.Y) {
			continue
		}
		half := vg.Point{Y: shortest}
		if p.Error > 0 {
			half.Y = max(shortest, f.y(p.Y+p.Error)-f.y(p.Y))
		}
		if p.Error > 0 || s.Kind == Dots {
			bars.Move(f.at(p.X, p.Y).Sub(half))
			bars.Line(f.at(p.X, p.Y).Add(half))
		}
	}
	f.SetLineStyle(pen(colour, 0.6))
	f.Stroke(bars)
}

// errorBar caps each end with a line that reaches as far as serif on both sides.
func errorBar(f *frame, colour color.RGBA, from, to, serif vg.Point) {
	f.StrokeLines(pen(colour, 0.8), []vg.Point{from.Sub(serif), from.Add(serif), from, to, to.Sub(serif), to.Add(serif)})
}
