package document

import (
	"fmt"
	"regexp"
	"strings"
)

// Closest returns the choice of which word is most likely a misspelling, or "".
func Closest(word string, choices []string) string {
	typed := []rune(strings.ToLower(strings.TrimSpace(word)))
	best, bestDistance := "", min(3, (len(typed)+1)/3)+1
	for _, choice := range choices {
		meant := []rune(strings.ToLower(citedAs(choice, word)))
		if max(len(meant)-len(typed), len(typed)-len(meant)) >= bestDistance {
			continue
		}
		if d := distance(typed, meant); d < bestDistance {
			best, bestDistance = choice, d
		}
	}
	return best
}

var lastNumber = regexp.MustCompile(`(\d*)\D*$`)

// citedAs fills a range with the number in word, which may name one member of it or leave the number out.
func citedAs(choice, word string) string {
	if r, _ := ParseRange(choice); r != nil && !strings.Contains(word, "{") {
		return r.prefix + lastNumber.FindStringSubmatch(word)[1] + r.suffix
	}
	return choice
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
func distance(a, b []rune) int {
	rows := make([]int, 3*(len(b)+1))
	older, old, row := rows[:len(b)+1], rows[len(b)+1:2*(len(b)+1)], rows[2*(len(b)+1):]
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			row[j+1] = min(old[j], old[j+1], row[j]) + 1
			if a[i] == b[j] {
				row[j+1] = old[j]
			} else if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Advise ends a message about an unknown word with the likely meaning, if there
// is one, and the choices.
func Advise(word string, choices []string) string {
	const mostListed = 30
	var list string
	switch {
	case len(choices) == 0:
		return "; there are none"
	case len(choices) > mostListed:
		list = fmt.Sprintf("%s and %d more", strings.Join(choices[:5], ", "), len(choices)-5)
	default:
		list = strings.Join(choices, ", ")
	}
	if meant := Closest(word, choices); meant != "" {
		return fmt.Sprintf("; did you mean %q? (allowed: %s)", meant, printable(list))
	}
	return fmt.Sprintf(" (allowed: %s)", printable(list))
}
