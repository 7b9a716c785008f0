// Package document holds a scenario file as a tree whose values know where they
// were written. It applies variants, sweeps and command-line settings, expands
// name ranges, and writes the tree back. What the keys mean is not its concern.
package document

import (
	"fmt"
	"maps"
	"slices"
)

// A Kind is one of TOML's types. Dates, which no key takes, are kept as strings.
type Kind uint8

// The kinds of Value.
const (
	String Kind = iota
	Number
	Bool
	Array
	Table
)

// A Source is a file, or one flag of the command line.
type Source struct {
	Name string
	// Flag counts the flags from 1; it is zero for a file.
	Flag int
}

// A Place is where a value was written.
type Place struct {
	Source       *Source
	Line, Offset int
}

func (p Place) String() string {
	if p.Line == 0 {
		return p.Source.Name
	}
	return fmt.Sprintf("%s:%d", p.Source.Name, p.Line)
}

// Cite names the place within a sentence about the same file.
func (p Place) Cite() string {
	if p.Line == 0 {
		return p.Source.Name
	}
	return fmt.Sprintf("line %d", p.Line)
}

// A Value is a node of the tree. Cases share what they do not change, so
// tables and arrays are copied rather than modified.
type Value struct {
	Kind Kind
	// Implied marks a table that exists only because a path led through it.
	Implied bool
	// quoted is true if the value's key was written in quotes.
	quoted bool
	origin origin

	Place Place
	// Text is a string's content, or a number or boolean in decimal TOML.
	Text  string
	Items []*Value

	keys   []string
	fields map[string]*Value
	// instances holds the members of a name range that have settings of their own.
	instances map[string]*Value
}

// NewString returns a string value.
func NewString(text string, place Place) *Value {
	return &Value{Kind: String, Text: text, Place: place}
}

func newTable(place Place) *Value {
	return &Value{Kind: Table, Place: place}
}

// Keys returns a table's keys in the order written.
func (v *Value) Keys() []string {
	if v == nil {
		return nil
	}
	return v.keys
}

// Get returns a table's value for a key. It is nil if there is none, or no table.
func (v *Value) Get(key string) *Value {
	if v == nil {
		return nil
	}
	return v.fields[key]
}

// Describe names the value in a message.
func (v *Value) Describe() string {
	switch v.Kind {
	case Table:
		return "a table"
	case Array:
		return "a list"
	case String:
		return fmt.Sprintf("%.60q", v.Text)
	}
	return v.Text
}

// With returns a copy of a table with one key set, or removed if value is nil.
func (v *Value) With(key string, value *Value) *Value {
	table := *v
	table.keys, table.fields = slices.Clone(v.keys), maps.Clone(v.fields)
	if value == nil {
		delete(table.fields, key)
		table.keys = slices.DeleteFunc(table.keys, func(k string) bool { return k == key })
	} else {
		table.put(key, value)
	}
	return &table
}

func (v *Value) put(key string, value *Value) {
	if v.fields == nil {
		v.fields = map[string]*Value{}
	}
	if v.fields[key] == nil {
		v.keys = append(v.keys, key)
	}
	v.fields[key] = value
}

// Holds reports whether the value, or a part of it, was written at a place.
func (v *Value) Holds(place Place) bool {
	holds := func(part *Value) bool { return part.Holds(place) }
	return v.Place == place || slices.ContainsFunc(v.Items, holds) ||
		slices.ContainsFunc(v.keys, func(key string) bool { return holds(v.fields[key]) })
}

// A Problem is a mistake, or a warning, at one place.
type Problem struct {
	Place        Place
	Key, Message string
	Warning      bool
}

func mistake(place Place, key Path, format string, args ...any) Problem {
	return Problem{Place: place, Key: key.String(), Message: fmt.Sprintf(format, args...)}
}

func warning(place Place, key Path, format string, args ...any) Problem {
	p := mistake(place, key, format, args...)
	p.Warning = true
	return p
}

func (p Problem) String() string {
	if p.Key == "" {
		return fmt.Sprintf("%v: %s", p.Place, p.Message)
	}
	return fmt.Sprintf("%v: %s: %s", p.Place, p.Key, p.Message)
}
