package spec

import (
	"regexp"
	"slices"
	"strings"
)

// This file finds what the manual says of a key.

// A keyTable is one of the manual's tables of keys.
type keyTable struct {
	heading  string
	meanings map[string]string
}

type manual []keyTable

var (
	headingOrKeys = regexp.MustCompile(`(?m)^#+ .*\n\n|^\| Key .*\n(\|.*\n)+`)
	keyInRow      = regexp.MustCompile("`([a-z_0-9]+)`")
	linkToPage    = regexp.MustCompile(`\[([^\]]+)\]\(([a-z-]+\.md)[^)]*\)`)
	linkInPage    = regexp.MustCompile(`\[([^\]]+)\]\(#[^)]*\)`)
)

func readManual(text string) (m manual) {
	var heading string
	for _, part := range headingOrKeys.FindAllString(text, -1) {
		if part[0] == '#' {
			heading = strings.ToLower(part)
			continue
		}
		rows := strings.Split(strings.TrimSpace(part), "\n")
		table := keyTable{heading, map[string]string{}}
		if owner := keyInRow.FindStringSubmatch(rows[0]); owner != nil { // as in "Key of `transfer`"
			table.heading += " " + owner[1]
		}
		for _, row := range rows[2:] {
			cells := strings.Split(strings.Trim(row, "|"), "|")
			for _, key := range keyInRow.FindAllStringSubmatch(cells[0], -1) {
				table.meanings[key[1]] = meaningOf(cells)
			}
		}
		m = append(m, table)
	}
	return m
}

func meaningOf(cells []string) string {
	text := strings.TrimSuffix(strings.TrimSpace(cells[1]), ".") + "."
	if keys := strings.TrimSpace(cells[0]); strings.Contains(keys, ",") {
		text = keys + ": " + text
	}
	switch usual := strings.TrimSpace(cells[len(cells)-1]); {
	case strings.HasPrefix(usual, "required"):
		text += " R" + usual[1:] + "."
	case usual != "":
		text += " Default: " + usual + "."
	}
	return linkInPage.ReplaceAllString(linkToPage.ReplaceAllString(text, "$1 (docs/$2)"), "$1")
}

// explain picks among the rows of a key such as rate, which many tables have. It
// prefers a heading that names a topic, and then a table with the key's neighbours.
func (m manual) explain(key string, neighbours, topics []string) (meaning string) {
	best := 0.0
	for _, table := range m {
		if table.meanings[key] == "" {
			continue
		}
		shared := 0.0
		for other := range table.meanings {
			if slices.Contains(neighbours, other) || slices.Contains(topics, other) {
				shared++
			}
		}
		score := shared + shared/float64(len(table.meanings)+1)
		if slices.ContainsFunc(topics, func(topic string) bool { return strings.Contains(table.heading, " "+topic) }) {
			score += 100
		}
		if score > best {
			best, meaning = score, table.meanings[key]
		}
	}
	return meaning
}
