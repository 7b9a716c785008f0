// Package chart draws figures once, with gonum/plot, for both SVG and PDF.
package chart

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Widths of figures. Column and Page are those of a two-column journal.
const (
	Column vg.Length = 252
	Page   vg.Length = 516
	Screen vg.Length = 774
)

const (
	fontSize   vg.Length = 8
	lineHeight vg.Length = 10
	margin     vg.Length = 3
)

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

func css(c color.RGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

var (
	ink, faintInk = rgb(0x1c2430), rgb(0x66707d)
	gridInk       = rgb(0xe3e6ea)
	shade, white  = rgb(0xf1f2f4), rgb(0xffffff)
	blue, red     = rgb(0x004488), rgb(0xbb5566)

	// The first three are Paul Tol's high-contrast colours. Every colour of a
	// list has a lightness of its own, so they stay apart in grey, and for
	// readers who do not see all colours.
	lineColours = [MostSeries]color.RGBA{blue, rgb(0xddaa33), red, rgb(0x4cb3a0), rgb(0x1a1a1a), rgb(0xa6d3f2)}
	fillColours = [MostParts]color.RGBA{blue, rgb(0xddaa33), red, rgb(0xa6d3f2), rgb(0x4cb3a0), rgb(0x1a1a1a), rgb(0xe8e8e8)}
	dashes      = [MostSeries][]vg.Length{nil, {4, 1.5}, {1.2, 1.2}, {5, 1.5, 1.2, 1.5}, {2.5, 2.5}, {8, 2}}
)

// How many lines, and how many parts of a stack, a reader can tell apart.
const (
	MostSeries = 6
	MostParts  = 7
)

// The styles of fills, for those whose colour carries meaning.
const (
	Blue = iota
	Gold
	Red
	PaleBlue
	_
	_
	Grey
)

// LineColours returns the colour of each style of line, for CSS.
func LineColours() (colours []string) {
	for _, c := range lineColours {
		colours = append(colours, css(c))
	}
	return colours
}

// lightness is CIE L*, from 0 to 100.
func lightness(c color.RGBA) float64 {
	linear := func(v uint8) float64 { return math.Pow((float64(v)/255+0.055)/1.055, 2.4) }
	return 116*math.Cbrt(0.2126*linear(c.R)+0.7152*linear(c.G)+0.0722*linear(c.B)) - 16
}

func tint(c color.RGBA) color.RGBA {
	mix := func(v uint8) uint8 { return 255 - (255-v)/4 }
	return color.RGBA{mix(c.R), mix(c.G), mix(c.B), 255}
}

var typeface = font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize}

func lettering(colour color.RGBA, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: colour, Font: typeface, XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

func widthOf(s string) vg.Length { return lettering(ink, 0, 0).Width(s) }

// write sets one line of text with the middle of its digits at a height.
func write(c *draw.Canvas, colour color.RGBA, align text.XAlignment, at vg.Point, s string) {
	const halfDigit = 0.35 * fontSize
	c.SetColor(colour)
	c.FillString(font.DefaultCache.Lookup(typeface, fontSize), at.Add(vg.Point{X: widthOf(s) * vg.Length(align), Y: -halfDigit}), s)
}

// writeLines centres a block of lines on a height.
func writeLines(c *draw.Canvas, colour color.RGBA, align text.XAlignment, at vg.Point, lines []string) {
	at.Y += lineHeight * vg.Length(len(lines)-1) / 2
	for _, line := range lines {
		write(c, colour, align, at, line)
		at.Y -= lineHeight
	}
}

// shorten cuts out the middle, since names tend to differ at their ends.
func shorten(s string, room vg.Length) string {
	runes := []rune(s)
	for keep := min(len(runes)/2, int(room)/3); widthOf(s) > room && keep > 0; keep-- {
		s = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return s
}

// wrap breaks a label at its commas, where it is too wide for one line.
func wrap(s string, room vg.Length) (lines []string) {
	for _, part := range strings.SplitAfter(s, ", ") {
		if last := len(lines) - 1; last >= 0 && widthOf(lines[last]+part) <= room {
			lines[last] += part
		} else {
			lines = append(lines, part)
		}
	}
	for i, line := range lines {
		lines[i] = shorten(strings.TrimSpace(line), room)
	}
	return lines
}

func pen(colour color.RGBA, width vg.Length, dashes ...vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: colour, Width: width, Dashes: dashes}
}

func box(left, bottom, right, top vg.Length) []vg.Point {
	return []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
}

func polygon(centre vg.Point, radius vg.Length, sides int, turn float64) []vg.Point {
	corners := make([]vg.Point, sides)
	for i := range corners {
		sin, cos := math.Sincos(turn + 2*math.Pi*float64(i)/float64(sides))
		corners[i] = centre.Add(vg.Point{X: radius * vg.Length(sin), Y: radius * vg.Length(cos)})
	}
	return corners
}

// mark draws a shape that tells a series apart without its colour.
func mark(c *draw.Canvas, colour color.RGBA, style int, at vg.Point) {
	shape := [MostSeries]struct {
		radius vg.Length
		sides  int
		turn   float64
	}{{2.4, 16, 0}, {3, 4, math.Pi / 4}, {3.3, 3, 0}, {3, 4, 0}, {3.3, 3, math.Pi}, {2.8, 5, 0}}[style%MostSeries]
	c.FillPolygon(colour, polygon(at, shape.radius, shape.sides, shape.turn))
}
