package chart

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	sampleWidth vg.Length = 15
	legendLine  vg.Length = 11
)

// A legend runs in lines above the axes, where it hides no data.
type legend struct {
	room    vg.Length
	entries []legendEntry
	next    vg.Point // from the top left
}

type legendEntry struct {
	name   string
	at     vg.Point
	sample func(c *draw.Canvas, left vg.Point)
}

func newLegend(width vg.Length) *legend { return &legend{room: width - 2*margin} }

func (l *legend) add(name string, sample func(c *draw.Canvas, left vg.Point)) {
	if name == "" {
		return
	}
	name = shorten(name, l.room-sampleWidth-3)
	width := sampleWidth + 3 + widthOf(name)
	if l.next.X > 0 && l.next.X+width > l.room {
		l.next = vg.Point{Y: l.next.Y - legendLine}
	}
	l.entries = append(l.entries, legendEntry{name, l.next, sample})
	l.next.X += width + 9
}

func (l *legend) height() vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	return legendLine - l.next.Y + 4
}

// draw returns the canvas that is left below.
func (l *legend) draw(c draw.Canvas) draw.Canvas {
	for _, entry := range l.entries {
		left := vg.Point{X: c.Min.X, Y: c.Max.Y - legendLine/2}.Add(entry.at)
		entry.sample(&c, left)
		write(&c, ink, text.XLeft, left.Add(vg.Point{X: sampleWidth + 3}), entry.name)
	}
	return draw.Crop(c, 0, 0, 0, -l.height())
}

func swatch(style int) func(*draw.Canvas, vg.Point) {
	return func(c *draw.Canvas, left vg.Point) {
		c.FillPolygon(fillColours[style%MostParts], box(left.X+sampleWidth-10, left.Y-3.5, left.X+sampleWidth, left.Y+3.5))
	}
}
