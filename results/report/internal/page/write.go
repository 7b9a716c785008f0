// Package page chooses what the report shows, and lays it out.
package page

import (
	"bufio"
	"crypto/sha256"
	_ "embed" // for the page's template, style and script
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"

	"gonum.org/v1/plot/vg"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report/internal/chart"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
	//go:embed page.js
	pageJS string
)

// Input is what a report is made from.
type Input struct {
	Summary     *results.Summary
	Description string
	// Scenario is the text of scenario.toml.
	Scenario []byte
	// Recording returns what a case's Recorder gave, or nil if there is nothing.
	// It is called for the few cases that are shown one by one.
	Recording func(caseIndex int) ([]byte, error)
}

// Write makes the charts, and then the page.
func Write(in Input, create func(name string) (io.WriteCloser, error)) error {
	b, err := newBuilder(in)
	if err != nil {
		return err
	}
	doc := b.document()
	if err := saveCharts(create, b.figures); err != nil {
		return err
	}
	return save(create, "report.html", doc.write)
}

func save(create func(string) (io.WriteCloser, error), name string, fill func(io.Writer) error) error {
	file, err := create(name)
	if err != nil {
		return err
	}
	if err := errors.Join(fill(file), file.Close()); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

func (d *document) write(w io.Writer) error {
	page, err := template.New("page").Parse(pageHTML)
	if err != nil {
		return err
	}
	hash := sha256.Sum256([]byte(pageJS))
	d.Style, d.Script, d.ScriptHash = template.CSS(pageCSS), template.JS(pageJS), base64.StdEncoding.EncodeToString(hash[:])
	buffered := bufio.NewWriterSize(w, 64<<10)
	if err := page.Execute(buffered, d); err != nil {
		return err
	}
	return buffered.Flush()
}

// saveCharts also gives each figure its drawings for the page.
func saveCharts(create func(string) (io.WriteCloser, error), figures []*figure) error {
	papers := make([]*chart.Sheet, len(figures))
	for i, f := range figures {
		papers[i] = f.draw()
	}
	printer, err := chart.NewPrinter(papers)
	for i := 0; i < len(figures) && err == nil; i++ {
		if f := figures[i]; f.File != "" {
			if err = saveBytes(create, f.File+".svg", papers[i].SVG(f.title)); err == nil {
				err = saveBytes(create, f.File+".pdf", printer.PDF(papers[i]))
			}
		}
	}
	return err
}

func saveBytes(create func(string) (io.WriteCloser, error), name string, data []byte) error {
	return save(create, name, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// draw draws the figure for each size of screen, so that its letters stay
// legible. It returns the drawing that suits a paper.
func (f *figure) draw() (paper *chart.Sheet) {
	type version struct {
		class string
		width vg.Length
	}
	versions := map[span][]version{
		third:   {{"large medium small", chart.Column}},
		half:    {{"medium small", chart.Column}, {"large", chart.Screen / 2}},
		whole:   {{"medium", chart.Page}, {"small", chart.Column}, {"large", chart.Screen}},
		offPage: {{"", chart.Page}},
	}[f.Span]
	for i, v := range versions {
		sheet := f.chart.Draw(v.width)
		if i == 0 {
			paper = sheet
		}
		if f.Span != offPage {
			f.Drawings = append(f.Drawings, drawing{v.class, template.HTML(sheet.SVG(f.title))}) // which escapes its text
		}
	}
	return paper
}
