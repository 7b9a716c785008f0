package spec

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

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

// decode reads a field that must be a table of one of the kinds.
func (k kinds[T]) decode(f field, key, example string) T {
	return tableSuchAs(f, example, func(t *table) T { return k.read(t, key) })
}

func (t *table) misspells(key string) bool {
	return slices.ContainsFunc(t.value.Keys(), func(typed string) bool { return document.Closest(typed, []string{key}) == key })
}
