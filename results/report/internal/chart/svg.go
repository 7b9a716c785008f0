package chart

import (
	"fmt"
	"html"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"

	"github.com/vidsim/vidsim/results/table"
)

// SVG returns the sheet as a file, which may also stand inside an HTML page.
// Data attributes tell a script where time runs, and which series is which.
func (s *Sheet) SVG(title string) []byte {
	w, h := round(s.size.X), round(s.size.Y)
	out := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%vpt" height="%vpt" viewBox="0 0 %[1]v %[2]v" role="img" aria-label="%s"`, w, h, escape(title))
	out = fmt.Appendf(out, ` font-family="'Liberation Sans',Arial,Helvetica,sans-serif" font-size="%v" fill="none" stroke-linejoin="round"`, round(fontSize))
	if c := s.clock; c != nil {
		out = fmt.Appendf(out, ` data-clock="%v %v %v %v %v %v"`,
			round(c.area.Min.X), round(c.area.Max.X), round(s.size.Y-c.area.Max.Y), round(s.size.Y-c.area.Min.Y), c.from, c.to)
	}
	out = append(out, ">\n"...)
	for i := range s.shapes {
		if shape := &s.shapes[i]; shape.text != "" {
			out = shape.appendText(out)
		} else {
			out = shape.appendPath(out)
		}
	}
	return append(out, "</svg>\n"...)
}

// escape also spells out control characters, which XML forbids.
func escape(text string) string { return html.EscapeString(table.Printable(text)) }

func round(v vg.Length) float64 { return math.Round(float64(v)*10)/10 + 0 }

func (s *shape) appendText(out []byte) []byte {
	x, y := round(s.lines[0][0].X), round(s.lines[0][0].Y)
	out = fmt.Appendf(out, `<text x="%v" y="%v" fill="%s"`, x, y, css(s.colour))
	// A viewer that lacks the font may take a wider one, which would push a number's last digits off the sheet.
	if !strings.ContainsFunc(s.text, isWide) {
		out = fmt.Appendf(out, ` textLength="%v" lengthAdjust="spacingAndGlyphs"`, round(widthOf(s.text)))
	}
	if degrees := s.degrees(); degrees != 0 {
		out = fmt.Appendf(out, ` transform="rotate(%v %v %v)"`, -degrees, x, y)
	}
	return fmt.Appendf(out, ">%s</text>\n", escape(s.text))
}

// isWide is true from the first East Asian block on, whose widths Liberation Sans does not know.
func isWide(letter rune) bool { return letter >= 0x2e80 }

func (s *shape) appendPath(out []byte) []byte {
	out = append(out, `<path d="`...)
	for _, line := range s.lines {
		separator := byte('M')
		for _, p := range line {
			out = strconv.AppendFloat(append(out, separator), round(p.X), 'f', -1, 64)
			out = strconv.AppendFloat(append(out, ' '), round(p.Y), 'f', -1, 64)
			separator = ' '
		}
	}
	if s.filled {
		out = fmt.Appendf(out, `" fill="%s"`, css(s.colour))
	} else {
		out = fmt.Appendf(out, `" stroke="%s" stroke-width="%v"`, css(s.colour), round(s.width))
		out = s.appendDashes(out)
	}
	if s.group != "" {
		out = fmt.Appendf(out, ` data-series="%s"`, escape(s.group))
	}
	return append(out, "/>\n"...)
}

func (s *shape) appendDashes(out []byte) []byte {
	if len(s.dashes) == 0 {
		return out
	}
	out = append(out, ` stroke-dasharray="`...)
	for _, dash := range s.dashes {
		out = fmt.Appendf(out, "%v ", round(dash))
	}
	return append(out[:len(out)-1], '"')
}
