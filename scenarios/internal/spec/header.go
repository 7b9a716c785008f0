package spec

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// sharedKeys are the top-level keys that cannot vary by case.
var sharedKeys = []string{"format", "name", "description", "seed", "runs", "folder"}

// readHeader reads the shared keys, and reports whether the rest is in a format that can be read.
func (l *loader) readHeader(t *table) bool {
	if t.fails(func() { optional(t, "format", parsed(parseFormat), 1) }) {
		return false
	}
	s := l.scenario
	s.Name = optional(t, "name", newName, nameOfFile(l.path))
	s.Description = optional(t, "description", anyText, "")
	s.Seed = optional(t, "seed", parsed(parseSeed), 1)
	s.Runs = optional(t, "runs", count(maxRuns), 1)
	l.folder = optional(t, "folder", func(f field) string { return realFolder(filePath(f)) }, l.folder)
	return true
}

func parseFormat(text string) (int, error) {
	if strings.TrimSpace(text) != "1" {
		return 0, fmt.Errorf("this version of vidsim reads format 1, not %.20q", text)
	}
	return 1, nil
}

func parseSeed(text string) (uint64, error) {
	seed, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%.60q is no seed; write a whole number from 0 to %d", text, uint64(math.MaxUint64))
	}
	return seed, nil
}

// nameOfFile makes of a file's name one that the key "name" would accept.
func nameOfFile(path string) string {
	stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	letters := slices.DeleteFunc([]rune(document.Normal(stem)), unicode.IsControl)
	return cmp.Or(strings.TrimSpace(string(letters[:min(len(letters), maxNameLength)])), "scenario")
}

// resolved writes the scenario out with all that came from the file's name and place.
func (l *loader) resolved() []byte {
	s, plan := l.scenario, *l.plan
	for _, key := range sharedKeys {
		plan.Base = plan.Base.With(key, nil)
	}
	line := func(key, text string) string {
		return key + " = " + document.Quote(text) + "\n"
	}
	header := "format = 1\n" + line("name", s.Name)
	if s.Description != "" {
		header += line("description", s.Description)
	}
	if seed := strconv.FormatUint(s.Seed, 10); s.Seed > math.MaxInt64 {
		header += line("seed", seed) // TOML's integers end before this
	} else {
		header += "seed = " + seed + "\n"
	}
	header += fmt.Sprintf("runs = %d\n", s.Runs)
	if l.usesFolder {
		header += line("folder", l.folder)
	}
	return append([]byte(header), plan.TOML()...)
}
