package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/quantity"
	"github.com/vidsim/vidsim/sim"
)

// parsed makes a decoder of a function that reads text.
func parsed[T any](parse func(string) (T, error)) decoder[T] {
	return func(f field) (value T) {
		text, ok := f.text()
		if !ok {
			return value
		}
		value, err := parse(text)
		if err != nil {
			f.errorf("%v", err)
		}
		return value
	}
}

var (
	anyText     = parsed(func(text string) (string, error) { return text, nil })
	anyTime     = parsed(quantity.Time)
	anyRate     = parsed(quantity.Rate)
	probability = parsed(quantity.Probability)

	positiveTime = between(quantity.Time, sim.Nanosecond, quantity.MaxTime)
	boolean      = oneOf(option[bool]{"true", true}, option[bool]{"false", false})
)

// between bounds a quantity.
func between[T sim.Time | sim.Rate | sim.Size | sim.Decibels](parse func(string) (T, error), least, most T) decoder[T] {
	return parsed(func(text string) (T, error) {
		value, err := parse(text)
		switch {
		case err != nil:
		case value < least:
			err = fmt.Errorf("%q is too small; the least is %v", text, least)
		case value > most:
			err = fmt.Errorf("%q is too large; the most is %v", text, most)
		}
		return value, err
	})
}

// count decodes a whole number from 1 up.
func count(most int) decoder[int] {
	return parsed(func(text string) (int, error) { return quantity.Count(text, 1, most) })
}

func number(least, most float64) decoder[float64] {
	return parsed(func(text string) (float64, error) { return quantity.Number(text, least, most) })
}

// pointer is for keys whose absence means something that no value does.
func pointer[T any](decode decoder[T]) decoder[*T] {
	return func(f field) *T { return new(decode(f)) }
}

// orNone lets "none" stand for a value, so that a variant can turn a setting off.
func orNone[T any](decode decoder[T], none T) decoder[T] {
	return func(f field) T {
		if f.isNone() {
			return none
		}
		return decode(f)
	}
}

// tableOf makes a decoder of a function that reads a table's keys.
func tableOf[T any](decode func(*table) T) decoder[T] {
	return func(f field) T { return within(f, decode) }
}

// listOf decodes one or more items. A lone item needs no brackets.
func listOf[T any](decode decoder[T]) decoder[[]T] {
	return func(f field) []T {
		if f.value.Kind != document.Array {
			return []T{decode(f)}
		}
		if len(f.value.Items) == 0 {
			f.errorf("the list is empty; give at least one item")
		}
		var list []T
		for i, item := range f.value.Items {
			if !f.findings.full() {
				list = append(list, decode(field{reader: f.reader, value: item, parent: &f, key: strconv.Itoa(i)}))
			}
		}
		return list
	}
}

// setOf is listOf without repeats.
func setOf[T comparable](decode decoder[T]) decoder[[]T] {
	return func(f field) []T {
		seen := map[T]bool{}
		return listOf(func(item field) T {
			before := item.findings.errors
			value := decode(item)
			if item.findings.errors == before {
				if seen[value] {
					item.errorf("%s is in the list twice", item.value.Describe())
				}
				seen[value] = true
			}
			return value
		})(f)
	}
}

// An option is a word that a key may take, and what it stands for.
type option[T any] struct {
	name  string
	value T
}

var unspaced = strings.NewReplacer("-", "", "_", "", " ", "")

// fold makes "Drop-Tail" the same word as "droptail".
func fold(word string) string { return unspaced.Replace(strings.ToLower(strings.TrimSpace(word))) }

func oneOf[T any](options ...option[T]) decoder[T] {
	return func(f field) (value T) {
		word, ok := f.text()
		if !ok {
			return value
		}
		folded := fold(word)
		if i := slices.IndexFunc(options, func(o option[T]) bool { return fold(o.name) == folded }); i >= 0 {
			return options[i].value
		}
		var names []string
		for _, o := range options {
			names = append(names, o.name)
		}
		f.tell(offeredWords, names...)
		f.unknown(fmt.Sprintf("unknown value %.60q", word), word, names)
		return value
	}
}

// kinds lists the kinds of queue, loss or jitter, each with the function that
// reads its keys. The first is the default.
type kinds[T any] []option[func(*table) T]

// read decodes a table by the kind that one of its keys names.
func (k kinds[T]) read(t *table, key string) (model T) {
	decode := optional(t, key, oneOf(k...), k[0].value)
	if !t.has(key) && t.misspells(key) {
		t.missing, decode = append(t.missing, key), nil
	}
	if decode == nil {
		t.open = true
		return model
	}
	return decode(t)
}

func (t *table) misspells(key string) bool {
	return slices.ContainsFunc(t.value.Keys(), func(typed string) bool { return document.Closest(typed, []string{key}) == key })
}

// checkName reports whether a name is fit for tables, messages and file names.
func checkName(f field, name string) bool {
	switch {
	case strings.TrimSpace(name) == "":
		f.errorf("the name is empty")
	case strings.TrimSpace(name) != name:
		f.errorf("the name %q starts or ends with a space", name)
	case utf8.RuneCountInString(name) > maxNameLength:
		f.errorf("the name is longer than the limit of %d characters", maxNameLength)
	case strings.ContainsFunc(name, unicode.IsControl):
		f.errorf("the name %q has a control character", name)
	default:
		return true
	}
	return false
}

func newName(f field) string {
	text, ok := f.text()
	if !ok || !checkName(f, text) {
		return ""
	}
	return document.Normal(text)
}
