package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/template"
)

// functions are those of the templates: sources of numbers, arithmetic, and ways to show them.
func (m *measurements) functions() template.FuncMap {
	return template.FuncMap{
		"get": m.get, "psnr": m.psnr, "ratio": m.ratio, "gain": m.gain, "log": m.log,
		"kbpsEachSecond": m.kbpsEachSecond, "printed": m.printed, "numbers": numbers,

		"add": add, "sub": subtract, "div": divide, "excess": excess, "plus": plus, "times": times, "dB": decibels,
		"margins": margins, "marginsDB": marginsInDecibels, "best": best, "where": where, "reach": reach, "nth": nth,

		"as": as, "bestInBold": bestInBold, "span": span, "most": most, "within": within,
		"list": list, "pair": pair, "beside": beside, "each": each,
	}
}

// each reads a row from each line. Its fields, between semicolons, are named A, B, C and so on.
func each(lines string) (rows []map[string]string) {
	for line := range strings.Lines(strings.TrimSpace(lines)) {
		row := map[string]string{}
		for i, field := range strings.Split(line, ";") {
			row[string(rune('A'+i))] = strings.TrimSpace(field)
		}
		rows = append(rows, row)
	}
	return rows
}

func (s study) templates(m *measurements) (all []*template.Template, err error) {
	for _, name := range slices.Sorted(maps.Keys(s.Figures)) {
		parsed, err := template.New(name).Option("missingkey=error").Funcs(m.functions()).Parse(s.Figures[name])
		if err != nil {
			return nil, err
		}
		all = append(all, parsed)
	}
	return all, nil
}

// render returns the text of each figure.
func (s study) render(m *measurements) (map[string]string, error) {
	templates, err := s.templates(m)
	if err != nil {
		return nil, err
	}
	figures := map[string]string{}
	for _, t := range templates {
		var text strings.Builder
		if err := t.Execute(&text, nil); err != nil {
			return nil, err
		}
		if figures[t.Name()], err = tidy(text.String()); err != nil {
			return nil, fmt.Errorf("%s: %w", t.Name(), err)
		}
	}
	return figures, nil
}

// tidy drops the empty lines that loops leave, and gives a block lines of its
// own. It refuses more or fewer cells than there is room for, which Markdown would hide.
func tidy(text string) (string, error) {
	lines := strings.FieldsFunc(text, func(r rune) bool { return r == '\n' })
	if len(lines) == 0 {
		return "", errors.New("it is empty")
	}
	if len(lines) == 1 {
		if strings.Contains(lines[0], "|") {
			return "", fmt.Errorf("%q has several numbers in the place of one", lines[0])
		}
		return lines[0], nil
	}
	for i, line := range lines {
		if strings.Count(line, "|") != strings.Count(lines[0], "|") {
			return "", fmt.Errorf("the row %q does not fit the header %q", line, lines[0])
		}
		for strings.Contains(lines[i], "|  |") {
			lines[i] = strings.ReplaceAll(lines[i], "|  |", "| |")
		}
	}
	return "\n" + strings.Join(lines, "\n") + "\n", nil
}
