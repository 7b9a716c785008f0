package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// pages are the paths of the files that show figures.
type pages []string

func pagesIn(root string) (p pages) {
	for _, name := range pageNames {
		p = append(p, filepath.Join(root, name))
	}
	return p
}

// A slot is the text between <!--NAME--> and <!--/-->.
type slot struct {
	name       string
	start, end int
}

var (
	marker = regexp.MustCompile(`<!--([a-z0-9.-]+|/)-->`)
	// Markdown takes a line that begins with a comment for HTML, and would not format the rest of it.
	markerBeginsText = regexp.MustCompile(`(?m)^[ \t]*(?:- )?<!--(?:[a-z0-9.-]+|/)-->[^\r\n]`)
)

func readSlots(path string) (text string, slots []slot, err error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return "", nil, err
	}
	text = string(content)
	if slots, err = findSlots(text); err != nil {
		return "", nil, fmt.Errorf("%s:%w", path, err)
	}
	return text, slots, nil
}

func findSlots(text string) (slots []slot, err error) {
	mistake := func(at int, cause string) error {
		return fmt.Errorf("%d: %s", 1+strings.Count(text[:at], "\n"), cause)
	}
	if at := markerBeginsText.FindStringIndex(text); at != nil {
		return nil, mistake(at[0], "a line of text may not begin with a marker")
	}
	for markers := range slices.Chunk(marker.FindAllStringSubmatchIndex(text, -1), 2) {
		opening, closing := markers[0], markers[len(markers)-1]
		name := text[opening[2]:opening[3]]
		if name == "/" {
			return nil, mistake(opening[0], "this marker closes nothing")
		}
		if text[closing[2]:closing[3]] != "/" {
			return nil, mistake(opening[0], name+" is not closed")
		}
		slots = append(slots, slot{name, opening[1], closing[0]})
	}
	return slots, nil
}

// check makes sure that each marker has one study, and each figure a marker.
func (p pages) check(studies []study) error {
	var mistakes []error
	owners, shown := map[string]string{}, map[string]bool{}
	for _, s := range studies {
		for name := range s.Figures {
			if owners[name] != "" {
				mistakes = append(mistakes, fmt.Errorf("both %s and %s make the figure %s", owners[name], s.Name, name))
			}
			owners[name] = s.Name
		}
	}
	for _, path := range p {
		_, slots, err := readSlots(path)
		if err != nil {
			return err
		}
		for _, s := range slots {
			if shown[s.name] = true; owners[s.name] == "" {
				mistakes = append(mistakes, fmt.Errorf("%s: no study makes the figure %s", path, s.name))
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(owners)) {
		if !shown[name] {
			mistakes = append(mistakes, fmt.Errorf("no page shows the figure %s of %s", name, owners[name]))
		}
	}
	return errors.Join(mistakes...)
}

// rewrite reads each page afresh, so that what was edited during the runs is kept.
func (p pages) rewrite(figures map[string]string) error {
	for _, path := range p {
		before, slots, err := readSlots(path)
		if err != nil {
			return err
		}
		text := before
		for _, s := range slices.Backward(slots) {
			if figure, made := figures[s.name]; made {
				text = text[:s.start] + figure + text[s.end:]
			}
		}
		if text != before {
			if err := replaceFile(path, text); err != nil {
				return err
			}
		}
	}
	return nil
}

// replaceFile leaves the file whole if it is interrupted, or the disk is full.
func replaceFile(path, text string) error {
	temporary := path + ".new"
	defer os.Remove(temporary)
	if err := os.WriteFile(temporary, []byte(text), 0o644); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}
