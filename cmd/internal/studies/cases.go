package main

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A measuredCase is one variant, at one point of a sweep, on one clip.
type measuredCase struct {
	of *outcome
	// words are those that select it: the name of its runs, its clip, its variant and its swept values.
	words []string
	// metrics holds the value in each run, under the flow's or link's name, a dot, and the metric's.
	metrics map[string][]float64
}

func readCSV(path string) (header []string, rows [][]string, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	if header, err = reader.Read(); err == nil {
		rows, err = reader.ReadAll()
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return header, rows, nil
}

// readCases reads runs.csv, which unlike the summary can pair any two cases run by run.
func (o *outcome) readCases() error {
	path := filepath.Join(o.folder, "runs.csv")
	header, rows, err := readCSV(path)
	if err != nil {
		return err
	}
	run := slices.Index(header, "run")
	if run < 0 || !slices.Equal(header[run+1:], []string{"kind", "name", "metric", "value"}) {
		return fmt.Errorf("%s has the unexpected columns %q", path, header)
	}
	for _, row := range rows {
		name, value := row[run+2]+"."+row[run+3], math.NaN()
		if text := row[run+4]; text != "" {
			if value, err = strconv.ParseFloat(text, 64); err != nil {
				return fmt.Errorf("%s: %s: %w", path, name, err)
			}
		}
		c := o.caseOf(row[:run])
		c.metrics[name] = append(c.metrics[name], value)
	}
	return nil
}

func (o *outcome) caseOf(variantAndPoint []string) *measuredCase {
	words := []string{o.name, o.clip}
	for _, word := range variantAndPoint {
		words = append(words, strings.ReplaceAll(word, " ", "_"))
	}
	if i := slices.IndexFunc(o.cases, func(c *measuredCase) bool { return slices.Equal(c.words, words) }); i >= 0 {
		return o.cases[i]
	}
	o.cases = append(o.cases, &measuredCase{o, words, map[string][]float64{}})
	return o.cases[len(o.cases)-1]
}

func (c *measuredCase) flow() string { return cmp.Or(c.of.Flow, "call") }

func (c *measuredCase) metric(name string) (value, error) {
	if !strings.Contains(name, ".") {
		name = c.flow() + "." + name
	}
	perRun, measured := c.metrics[name]
	if !measured {
		return value{}, fmt.Errorf("the case %q has no %s", c.words, name)
	}
	return overRuns(perRun), nil
}

func (c *measuredCase) has(words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return word != "*" && !slices.Contains(c.words, word) })
}

// selected returns the cases that have all the words, once for each choice in
// braces. Without the word "*", each choice must select exactly one.
func (m *measurements) selected(words []string) (cases []*measuredCase, err error) {
	for _, choice := range expand(strings.Join(words, " ")) {
		wanted, before := strings.Fields(choice), len(cases)
		for _, o := range m.campaigns {
			for _, c := range o.cases {
				if c.has(wanted) {
					cases = append(cases, c)
				}
			}
		}
		if count := len(cases) - before; count == 0 || count > 1 && !slices.Contains(wanted, "*") {
			return nil, fmt.Errorf("%q selects %d cases", choice, count)
		}
	}
	return cases, nil
}

// expand makes "a{1,2}" into "a1" and "a2", as a shell does. The last braces change fastest.
func expand(text string) (all []string) {
	before, rest, _ := strings.Cut(text, "{")
	choices, after, closed := strings.Cut(rest, "}")
	if !closed {
		return []string{text}
	}
	for choice := range strings.SplitSeq(choices, ",") {
		for _, ending := range expand(after) {
			all = append(all, before+choice+ending)
		}
	}
	return all
}
