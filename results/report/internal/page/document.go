package page

import (
	"fmt"
	"html/template"
	"regexp"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/results/report/internal/chart"
)

// A document is what page.html fills in.
type document struct {
	Title, Description, Scenario string
	Facts                        []string
	// The picker chooses which cases the Detail sections set side by side.
	Opening, Detail, Closing []*section
	Picker                   []*shownCase
	PickerOpen               bool
	Films                    *films

	Style      template.CSS
	Script     template.JS
	ScriptHash string
}

// Sections lists all of them in order.
func (d *document) Sections() []*section { return slices.Concat(d.Opening, d.Detail, d.Closing) }

type section struct {
	ID, Title, Lead string
	Blocks          []*block
}

// add leaves out a block that has nothing to show.
func (s *section) add(blocks ...*block) {
	for _, b := range blocks {
		if b != nil && (len(b.Figures)+len(b.Cards) > 0 || b.Table != nil || b.Player != nil) {
			s.Blocks = append(s.Blocks, b)
		}
	}
}

func filled(sections ...*section) []*section {
	return slices.DeleteFunc(sections, func(s *section) bool { return len(s.Blocks) == 0 })
}

// A block is a heading and what stands under it.
type block struct {
	Title, Note string
	Cards       []card
	Player      *player
	Figures     []*figure
	Table       *grid
}

// Span is how much of the page's width the block takes.
func (b *block) Span() span {
	if len(b.Figures) == 1 && b.Player == nil {
		return b.Figures[0].Span
	}
	return whole
}

// A card says one thing about one case.
type card struct {
	Title, Value, Unit, Verdict string
	Lines                       []string
	// Cases, unless empty, lists those of which one must be picked for it to be seen.
	Cases string
}

type span string

const (
	third   span = "third"
	half    span = "half"
	whole   span = "whole"
	offPage span = "" // only a file
)

type figure struct {
	Caption string
	// Cases is as in a card.
	Cases string
	Span  span
	// File lacks its ending, and is empty if the figure is only on the page.
	File     string
	Drawings []drawing

	title string
	chart chart.Chart
}

type drawing struct {
	Class string
	SVG   template.HTML
}

// A grid is a table whose first Names columns hold names, and the rest numbers.
type grid struct {
	Names  int
	Header []string
	Rows   [][]string
	// Folded, unless empty, is the line that opens it.
	Folded string
	Note   string

	omitted int // rows
}

// tidy removes empty columns. It returns nil for no rows.
func (g *grid) tidy() *grid {
	const rowsInView = 13
	if len(g.Rows) == 0 {
		return nil
	}
	switch {
	case g.omitted > 0:
		g.Note = fmt.Sprintf("The table scrolls through the first %d of %d rows; summary.csv has them all. %s", len(g.Rows), len(g.Rows)+g.omitted, g.Note)
	case len(g.Rows) > rowsInView:
		g.Note = fmt.Sprintf("The table scrolls through %d rows. %s", len(g.Rows), g.Note)
	}
	for column := len(g.Header) - 1; column >= 0; column-- {
		if slices.ContainsFunc(g.Rows, func(row []string) bool { return row[column] != "" }) {
			continue
		}
		g.Header = slices.Delete(g.Header, column, column+1)
		for i := range g.Rows {
			g.Rows[i] = slices.Delete(g.Rows[i], column, column+1)
		}
		if column < g.Names {
			g.Names--
		}
	}
	return g
}

// figure registers a chart. Its file is named by its kind, and then by the
// names that set it apart from others of that kind.
func (b *builder) figure(c chart.Chart, width span, title, kind string, names ...string) *figure {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	f := &figure{Span: width, title: strings.Join(append([]string{title}, names...), ", "), chart: c}
	if kind != "" {
		f.File = "charts/" + b.fileName(append([]string{kind}, names...))
	}
	b.figures = append(b.figures, f)
	return f
}

var (
	unsafeInFileName = regexp.MustCompile(`[^a-z0-9]+`)
	decimalPoint     = regexp.MustCompile(`(\d)\.(\d)`)
)

// fileName gives a name that is safe in a shell and in LaTeX, and that no other chart has.
func (b *builder) fileName(words []string) string {
	const longestWord = 50
	for i, word := range words {
		word = decimalPoint.ReplaceAllString(strings.ReplaceAll(strings.ToLower(word), "%", "pct"), "${1}p$2")
		word = unsafeInFileName.ReplaceAllString(word, "-")
		words[i] = strings.Trim(word[:min(len(word), longestWord)], "-")
	}
	base := strings.Join(words, "_")
	name := base
	for n := 2; b.fileNames[name]; n++ {
		name = fmt.Sprintf("%s_%d", base, n)
	}
	b.fileNames[name] = true
	return name
}

// single makes a block of one chart.
func (b *builder) single(c chart.Chart, width span, title, note, kind string, names ...string) *block {
	return &block{Title: title, Note: note, Figures: []*figure{b.figure(c, width, title, kind, names...)}}
}
