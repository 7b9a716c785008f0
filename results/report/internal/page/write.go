// Package page lays out the report.
package page

import (
	"errors"
	"fmt"
	"html"
	"io"

	"github.com/vidsim/vidsim/results"
)

// Input is what a report is made from.
type Input struct {
	Summary     *results.Summary
	Description string
	// Scenario is the text of scenario.toml.
	Scenario []byte
	// Recording returns what a case's Recorder gave, or nil if there is nothing.
	Recording func(caseIndex int) ([]byte, error)
}

// Write makes the page.
func Write(in Input, create func(name string) (io.WriteCloser, error)) error {
	file, err := create("report.html")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(file, "<!doctype html><meta charset=utf-8><h1>%s</h1><p>%s</p><pre>%s</pre>\n",
		html.EscapeString(in.Summary.Scenario), html.EscapeString(in.Description), html.EscapeString(string(in.Scenario)))
	return errors.Join(err, file.Close())
}
