package spec

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// A field is one value being decoded. Mistakes are reported and decoding goes
// on, so that one pass finds them all.
type field struct {
	*reader
	value  *document.Value // nil if the key is absent
	parent *field
	key    string
	word   string // such as "auto", if one may stand in place of a value
}

// A decoder turns a field into a value. It reports what is wrong with the
// field, and its result then does not matter.
type decoder[T any] func(field) T

func (f field) path() document.Path {
	if f.parent == nil {
		return nil
	}
	return f.parent.path().With(f.key)
}

// place is where the field was written or, if it is absent, where it belongs.
func (f field) place() document.Place {
	if f.value == nil {
		return f.parent.place()
	}
	return f.value.Place
}

func (f field) problem(format string, args ...any) document.Problem {
	f.tell(refusedValue)
	return document.Problem{Place: f.place(), Key: f.path().String(), Message: fmt.Sprintf(format, args...)}
}

func (f field) errorf(format string, args ...any) { f.findings.add(f.problem(format, args...), nil) }

// stopf reports a limit that has been passed, and ends the search for mistakes.
func (f field) stopf(format string, args ...any) {
	f.errorf(format, args...)
	f.findings.overLimit = true
}

func (f field) warnf(format string, args ...any) {
	problem := f.problem(format, args...)
	problem.Warning = true
	f.findings.add(problem, nil)
}

// unknown reports a word that is not among the choices. The search for what
// was meant waits until the message is shown, as there may be very many of both.
func (f field) unknown(message, word string, choices []string) {
	f.findings.add(f.problem("%s", message), &advice{word, choices})
}

// text returns a scalar as text, with {i} replaced. Decoders read numbers and
// booleans from this too, so quotes around them do no harm.
func (f field) text() (string, bool) {
	f.tell(readText)
	if f.value.Kind == document.Table || f.value.Kind == document.Array {
		f.errorf("is %s; write a single value", f.value.Describe())
		return "", false
	}
	if f.member == nil {
		return f.value.Text, true
	}
	return strings.ReplaceAll(f.value.Text, "{i}", strconv.Itoa(f.member.number)), true
}

// is reports whether the field is there and holds a word, however that is spelt.
func (f field) is(word string) bool {
	return f.value != nil && f.value.Kind == document.String && fold(f.value.Text) == word
}

// isOn reports whether the field is there, and not turned off by "none".
func (f field) isOn() bool { return f.value != nil && !f.is("none") }

func (f field) isTable() bool { return f.value != nil && f.value.Kind == document.Table }

func (f field) isNumber() bool { return strings.Trim(f.value.Text, " +-.0123456789") == "" }

// holding returns the field with a text in place of its value, so that a key can be decoded like one.
func (f field) holding(text string) field {
	f.value = document.NewString(text, f.place())
	return f
}

// A table is a field with keys. It notes which are asked for, so that it can
// refuse the rest and say what is allowed.
type table struct {
	field
	asked   []string
	missing []string
	// open is true if a mistake has left it unclear which keys are allowed.
	open bool
}

func (f field) checkTable() bool {
	if !f.isTable() {
		f.errorf("is %s; write a table, such as { key = value }", f.value.Describe())
	}
	return f.isTable()
}

// within decodes a field that must be a table.
func within[T any](f field, decode func(*table) T) (result T) {
	if !f.checkTable() {
		return result
	}
	const usualKeys = 20 // those of a link, of which there may be very many
	t := &table{field: f, asked: make([]string, 0, usualKeys)}
	result = decode(t)
	t.finish()
	return result
}

func (f *field) child(key string) field {
	return field{reader: f.reader, value: f.value.Get(key), parent: f, key: key}
}

// ask returns the field of a key, which is thereby allowed.
func (t *table) ask(key string) field {
	t.tell(askedKey, key)
	if !slices.Contains(t.asked, key) {
		t.asked = append(t.asked, key)
	}
	return t.child(key)
}

func (t *table) has(key string) bool { return t.value.Get(key) != nil }

// turnsOn reports whether the table has a key, with another value than "none".
func (t *table) turnsOn(key string) bool { return t.child(key).isOn() }

// optional decodes a key, or returns its default.
func optional[T any](t *table, key string, decode decoder[T], otherwise T) T {
	if f := t.ask(key); f.value != nil {
		return decode(f)
	}
	return otherwise
}

// required decodes a key that has no default.
func required[T any](t *table, key string, decode decoder[T]) T {
	if !t.has(key) {
		t.missing = append(t.missing, key)
		t.findings.errors++
	}
	var zero T
	return optional(t, key, decode, zero)
}

// finish reports unknown keys, and missing ones that none of those was meant to be.
func (t *table) finish() {
	missing := t.missing
	for _, key := range t.value.Keys() {
		if t.findings.full() || slices.Contains(t.asked, key) {
			continue
		}
		meant := document.Closest(key, t.asked)
		if t.open && !slices.Contains(missing, meant) {
			continue
		}
		missing = slices.DeleteFunc(missing, func(key string) bool { return key == meant })
		t.child(key).unknown("unknown key", key, t.asked)
	}
	t.asked, t.missing = t.value.Keys(), nil // so that finishing early does no harm
	if len(missing) > 0 {
		t.errorf("needs %s", joinAnd(quoteAll(missing)))
	}
}

// sound reports whether no mistake has turned up since an earlier count, so
// that checks of several settings together have real values to go by.
func (t *table) sound(errorsBefore int) bool {
	t.finish()
	return t.findings.errors == errorsBefore
}

func quoteAll(words []string) []string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = strconv.Quote(word)
	}
	return quoted
}

func joinAnd(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " and " + words[last]
}

// refuse reports those of the keys that are there, which other settings would leave without effect.
func refuse(t *table, why string, keys ...string) {
	for _, key := range keys {
		if t.has(key) {
			t.child(key).errorf("%s", why)
		}
	}
}
