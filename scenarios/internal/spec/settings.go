package spec

import (
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

// Settings lets an extension read its table. It implements scenarios.Settings.
type Settings struct {
	table *table
	// wrong holds the keys that have a mistake, of which one each is enough.
	wrong []string
}

// setting gives the default in place of a wrong value, so that an extension never computes with one.
func setting[T any](s *Settings, key string, decode decoder[T], otherwise T) (value T) {
	if s.table.fails(func() { value = optional(s.table, key, decode, otherwise) }) {
		s.wrong = append(s.wrong, key)
		return otherwise
	}
	return value
}

// Time reads a time with its unit.
func (s *Settings) Time(key string, otherwise sim.Time) sim.Time {
	return setting(s, key, anyTime, otherwise)
}

// Rate reads a rate with its unit.
func (s *Settings) Rate(key string, otherwise sim.Rate) sim.Rate {
	return setting(s, key, anyRate, otherwise)
}

// Size reads a size with its unit.
func (s *Settings) Size(key string, otherwise sim.Size) sim.Size {
	return setting(s, key, parsed(quantity.Size), otherwise)
}

// Probability reads a fraction or a percentage.
func (s *Settings) Probability(key string, otherwise float64) float64 {
	return setting(s, key, probability, otherwise)
}

// Number reads a number within bounds.
func (s *Settings) Number(key string, least, most, otherwise float64) float64 {
	return setting(s, key, number(least, most), otherwise)
}

// Count reads a whole number within bounds.
func (s *Settings) Count(key string, least, most, otherwise int) int {
	return setting(s, key, countBetween(least, most), otherwise)
}

// Bool reads true or false.
func (s *Settings) Bool(key string, otherwise bool) bool { return setting(s, key, boolean, otherwise) }

// Text reads any single value.
func (s *Settings) Text(key, otherwise string) string { return setting(s, key, anyText, otherwise) }

// Choice reads one of some words.
func (s *Settings) Choice(key, first string, others ...string) string {
	words := []option[string]{{first, first}}
	for _, word := range others {
		words = append(words, option[string]{word, word})
	}
	return setting(s, key, oneOf(words...), first)
}

// Class reads the name of a class.
func (s *Settings) Class(key string) links.Class {
	return setting(s, key, class, s.table.classByName[bestEffort])
}

// Path reads the name of a file.
func (s *Settings) Path(key string) string { return setting(s, key, filePath, "") }

// Require reports the keys that are absent.
func (s *Settings) Require(keys ...string) {
	for _, key := range keys {
		if !s.table.has(key) && !slices.Contains(s.wrong, key) {
			required(s.table, key, anyText)
			s.wrong = append(s.wrong, key)
		}
	}
}

// Refuse reports a mistake at a key.
func (s *Settings) Refuse(key, format string, args ...any) {
	if !slices.Contains(s.wrong, key) {
		s.table.ask(key).errorf(format, args...)
		s.wrong = append(s.wrong, key)
	}
}
