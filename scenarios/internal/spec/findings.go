package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// findings gathers mistakes and warnings, each once however many cases and
// members of a range share it.
type findings struct {
	// errors counts every report of a mistake, repeats included.
	errors int
	// inCase is the case being checked, or noCase.
	inCase int
	// overLimit is true once going on would cost the time or memory that a limit is there to save.
	overLimit bool

	list     []*finding
	known    map[identity]*finding
	distinct int // mistakes in list
}

const noCase = -1

type finding struct {
	document.Problem
	advice *advice
	cases  []int
}

// advice is an unknown word, and what it might have been.
type advice struct {
	word    string
	choices []string
}

type identity struct {
	place        document.Place
	key, subject string
}

func newFindings() *findings { return &findings{inCase: noCase, known: map[identity]*finding{}} }

// withoutNumbers drops each word from its first digit on, and so units too.
func withoutNumbers(text string) string {
	inNumber := false
	return strings.Map(func(r rune) rune {
		if inNumber = unicode.IsDigit(r) || inNumber && r != ' '; inNumber {
			return -1
		}
		return r
	}, text)
}

// add disregards a message's numbers, which vary with the case and the member.
func (f *findings) add(problem document.Problem, advice *advice) {
	f.addAbout(withoutNumbers(problem.Message), problem, advice)
}

// addAbout counts problems at one place as one if they have the same subject.
func (f *findings) addAbout(subject string, problem document.Problem, advice *advice) {
	id := identity{problem.Place, problem.Key, subject}
	found := f.known[id]
	if found == nil {
		found = &finding{Problem: problem, advice: advice}
		f.known[id], f.list = found, append(f.list, found)
		if !problem.Warning {
			f.distinct++
		}
	}
	if !problem.Warning {
		f.errors++
	}
	if last := len(found.cases) - 1; f.inCase != noCase && (last < 0 || found.cases[last] != f.inCase) {
		found.cases = append(found.cases, f.inCase)
	}
}

func (f *findings) addAll(problems []document.Problem) {
	for _, problem := range problems {
		f.add(problem, nil)
	}
}

// full reports whether there are so many mistakes that looking for more is a waste.
func (f *findings) full() bool { return f.overLimit || f.distinct > 1000 || f.errors > 200_000 }

// lines returns the warnings or the mistakes: the file's in line order, then the flags'.
func (f *findings) lines(warnings bool, circumstance func(*finding) string) []string {
	const mostShown = 100
	chosen := slices.DeleteFunc(slices.Clone(f.list), func(one *finding) bool { return one.Warning != warnings })
	slices.SortStableFunc(chosen, func(a, b *finding) int {
		return cmp.Or(cmp.Compare(a.Place.Source.Flag, b.Place.Source.Flag), cmp.Compare(a.Place.Offset, b.Place.Offset))
	})
	var lines []string
	for _, one := range chosen[:min(len(chosen), mostShown)] {
		line := one.String()
		if one.advice != nil {
			line += document.Advise(one.advice.word, one.advice.choices)
		}
		if when := circumstance(one); when != "" {
			line += " [" + when + "]"
		}
		lines = append(lines, strings.NewReplacer("\n", " ", "\r", " ").Replace(line))
	}
	if len(chosen) > mostShown {
		lines = append(lines, fmt.Sprintf("and at least %d more", len(chosen)-mostShown))
	}
	return lines
}
