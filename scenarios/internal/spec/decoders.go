package spec

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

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
		switch {
		case err == nil:
		case f.word != "" && !strings.ContainsAny(text, "0123456789"):
			f.errorf("%v, or %q", err, f.word)
		default:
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
func count(most int) decoder[int] { return countBetween(1, most) }

func countBetween(least, most int) decoder[int] {
	return parsed(func(text string) (int, error) { return quantity.Count(text, least, most) })
}

func number(least, most float64) decoder[float64] {
	return parsed(func(text string) (float64, error) { return quantity.Number(text, least, most) })
}

// pointer is for keys whose absence means something that no value does.
func pointer[T any](decode decoder[T]) decoder[*T] {
	return func(f field) *T { return new(decode(f)) }
}

// orNone lets "none" stand for a value, so that a variant can turn a setting off.
func orNone[T any](decode decoder[T], none T) decoder[T] { return orWord(decode, "none", none) }

// orAuto lets "auto" stand for zero, which leaves a number to the sender.
func orAuto[T int | float64](decode decoder[T]) decoder[T] { return orWord(decode, "auto", 0) }

func orWord[T any](decode decoder[T], word string, meaning T) decoder[T] {
	return func(f field) T {
		if f.is(word) {
			return meaning
		}
		f.word = word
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

// tableSuchAs reads a field that must be a table, and shows an example if it is not.
func tableSuchAs[T any](f field, example string, decode func(*table) T) (result T) {
	if !f.isTable() {
		f.errorf("is %s; write a table such as %s", f.value.Describe(), example)
		return result
	}
	return within(f, decode)
}

func aboveZero(parse func(string) (float64, error)) decoder[float64] {
	return parsed(func(text string) (float64, error) {
		x, err := parse(text)
		if err == nil && x == 0 {
			err = errors.New("must be more than zero")
		}
		return x, err
	})
}

// percentage reads text that ends in % as a share, which unlike a probability may exceed 1.
func percentage(text string) (float64, error) {
	percent, err := quantity.Number(strings.TrimSuffix(strings.TrimSpace(text), "%"), 0, 1000)
	return percent / 100, err
}
