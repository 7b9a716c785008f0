package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/mattn/go-runewidth"
)

const screenWidth = 100

// Printable replaces what a terminal would act on, or hide, with Go's escapes.
func Printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		if unicode.IsGraphic(r) {
			out.WriteRune(r)
		} else {
			out.WriteString(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))
		}
	}
	return out.String()
}

// A grid lines up rows. The first columns hold names, and the rest numbers.
type grid struct {
	names  int
	header []string
	rows   []row
}

// A row has cells, or else is a heading for the rows below it.
type row struct {
	heading string
	cells   []string
}

func (g *grid) add(cells ...string) {
	for i, cell := range cells {
		cells[i] = Printable(cell)
	}
	g.rows = append(g.rows, row{cells: cells})
}

func (g *grid) addHeading(text string) { g.rows = append(g.rows, row{heading: Printable(text)}) }

// widths is zero for a column in which no row has anything to say.
func (g *grid) widths() []int {
	widths := make([]int, len(g.header))
	for _, r := range g.rows {
		for i, cell := range r.cells {
			if cell != "" {
				widths[i] = max(widths[i], runewidth.StringWidth(cell), runewidth.StringWidth(g.header[i]))
			}
		}
	}
	return widths
}

func totalWidth(widths []int, gap int) int {
	total := -gap
	for _, width := range widths {
		if width > 0 {
			total += width + gap
		}
	}
	return total
}

// fits reports whether every row can have one line.
func (g *grid) fits() bool { return totalWidth(g.widths(), 1) <= screenWidth }

// fit narrows the gaps, and then the names, until the grid fits the screen.
func (g *grid) fit() (widths []int, gap int) {
	widths, gap = g.widths(), 2
	if totalWidth(widths, gap) > screenWidth {
		gap = 1
	}
	for totalWidth(widths, gap) > screenWidth && slices.Max(widths[:g.names]) > 1 {
		widths[slices.Index(widths, slices.Max(widths[:g.names]))]--
	}
	return widths, gap
}

func (g *grid) lines() []string {
	widths, gap := g.fit()
	lines := g.layOut(g.header, widths, gap)
	for _, r := range g.rows {
		if r.cells == nil {
			lines = append(lines, wrap(r.heading)...)
		} else {
			lines = append(lines, g.layOut(r.cells, widths, gap)...)
		}
	}
	return lines
}

// layOut never cuts a name: one too long for its column gets a line of its own.
func (g *grid) layOut(cells []string, widths []int, gap int) (lines []string) {
	var shown []string
	for i, cell := range cells {
		switch {
		case widths[i] == 0:
		case i >= g.names:
			shown = append(shown, runewidth.FillLeft(cell, widths[i]))
		case runewidth.StringWidth(cell) > widths[i]:
			lines = append(lines, wrap(cell)...)
			shown = append(shown, strings.Repeat(" ", widths[i]))
		default:
			shown = append(shown, runewidth.FillRight(cell, widths[i]))
		}
	}
	return append(lines, strings.TrimRight(strings.Join(shown, strings.Repeat(" ", gap)), " "))
}

// wrap breaks text into lines that fit the screen, between words if it can.
func wrap(text string) (lines []string) {
	for runewidth.StringWidth(text) > screenWidth {
		line := runewidth.Truncate(text, screenWidth, "")
		if space := strings.LastIndex(line, " "); space > 0 {
			line = line[:space]
		}
		lines, text = append(lines, line), strings.TrimPrefix(text[len(line):], " ")
	}
	return append(lines, text)
}
