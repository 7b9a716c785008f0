package document

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"
	"golang.org/x/text/unicode/norm"
)

// Limits on a file.
const (
	MaxFileSize = 4 << 20
	maxValues   = 200_000
	maxDepth    = 32
	maxText     = 10_000 // bytes of one key or value
	// maxProblems is more than anyone is shown.
	maxProblems = 2000
)

// origin is how a table or array came to be, which decides what may add to it.
type origin uint8

const (
	byValue      origin = iota // written whole after "=", and closed
	byHeader                   // [table], or [[array]]
	byHeaderPath               // the a of [a.b], which may still get a header
	byDottedKey                // the a of a.b = 1
)

// parser builds the tree from go-toml's syntax. It finds duplicate keys itself:
// go-toml's decoder stops at the first, and takes time quadratic in the keys.
type parser struct {
	source    *Source
	lineEnds  []int
	damaged   bool
	tooDeep   bool
	tooLong   bool
	problems  []Problem
	lastPlace Place
}

// Parse reads a TOML file. The tree is nil if a mistake left nothing to check further.
func Parse(name string, data []byte) (*Value, []Problem) {
	source := &Source{Name: name}
	if len(data) > MaxFileSize {
		return nil, []Problem{mistake(Place{Source: source}, nil, "the file is larger than the limit of %d MiB; is it a scenario?", MaxFileSize>>20)}
	}
	decoded, damaged := toUTF8(data)
	text, p := []byte(decoded), &parser{source: source, damaged: damaged}
	if separators := p.scan(text); separators > maxValues {
		return nil, []Problem{mistake(Place{Source: source}, nil, "the file has more than %d keys and values; repeat entries with a name range such as {1..50}", maxValues)}
	}
	root := newTable(p.place(0))
	var syntax unstable.Parser
	syntax.Reset(text)
	table, path := root, Path(nil)
	for syntax.NextExpression() && !p.tooDeep && !p.tooLong && len(p.problems) < maxProblems {
		if node := syntax.Expression(); node.Kind == unstable.KeyValue {
			p.keyValue(table, path, node)
		} else {
			table, path = p.header(root, node)
		}
	}
	if err := syntax.Error(); err != nil {
		return nil, append(p.problems, p.syntaxProblem(text, err))
	}
	if p.tooDeep {
		return nil, append(p.problems, mistake(p.lastPlace, nil, "tables and lists nest deeper than the limit of %d", maxDepth))
	}
	if p.tooLong || len(p.problems) >= maxProblems {
		return nil, p.problems
	}
	return root, p.problems
}

// scan finds the line ends, and bounds the number of values before they take memory.
func (p *parser) scan(text []byte) (separators int) {
	p.lineEnds = make([]int, 0, bytes.Count(text, []byte("\n")))
	for i, c := range text {
		switch c {
		case '\n':
			p.lineEnds = append(p.lineEnds, i)
		case ',', '=', '[', '.':
			separators++
		}
	}
	return separators
}

func (p *parser) place(offset int) Place {
	line, _ := slices.BinarySearch(p.lineEnds, offset)
	return Place{Source: p.source, Line: line + 1, Offset: offset}
}

func (p *parser) text(node *unstable.Node) string {
	if len(node.Data) > maxText {
		p.problems = append(p.problems, mistake(p.place(int(node.Raw.Offset)), nil, "%.30q… is longer than the limit of %d bytes", node.Data, maxText))
		p.tooLong = true
		return ""
	}
	if p.damaged && bytes.ContainsRune(node.Data, utf8.RuneError) {
		p.problems = append(p.problems, mistake(p.place(int(node.Raw.Offset)), nil,
			"%.60q has a character that is not UTF-8; save the file as UTF-8", node.Data))
	}
	return string(node.Data)
}

// A keyPart is one name of a dotted key.
type keyPart struct {
	name   string
	quoted bool
	place  Place
}

// key returns a node's key and the path to which it leads, or nothing if that is too deep.
func (p *parser) key(node *unstable.Node, parent Path) (parts []keyPart, path Path) {
	path = slices.Clip(parent)
	for keys := node.Key(); keys.Next(); {
		key := keys.Node()
		p.lastPlace = p.place(int(key.Raw.Offset))
		// Quotes and escapes make a key longer in the file than it is.
		parts = append(parts, keyPart{Normal(p.text(key)), int(key.Raw.Length) != len(key.Data), p.lastPlace})
		if path = append(path, parts[len(parts)-1].name); len(path) > maxDepth {
			p.tooDeep = true
			return nil, nil
		}
	}
	return parts, path
}

// Normal returns the one form of a name that Unicode can spell in several.
func Normal(name string) string { return norm.NFC.String(name) }

func (k keyPart) add(parent, value *Value, how origin) *Value {
	value.quoted, value.origin = k.quoted, how
	parent.put(k.name, value)
	return value
}

// clash reports a second definition, and returns a table to take what it holds.
func (p *parser) clash(key keyPart, path Path, first *Value) *Value {
	p.problems = append(p.problems, mistake(key.place, path, "is already defined at %s; keep one of the two", first.Place.Cite()))
	return newTable(key.place)
}

func (p *parser) header(root *Value, node *unstable.Node) (*Value, Path) {
	parts, path := p.key(node, nil)
	if parts == nil {
		return root, nil
	}
	table, last := root, parts[len(parts)-1]
	for i, part := range parts[:len(parts)-1] {
		switch next := table.Get(part.name); {
		case next == nil:
			table = part.add(table, newTable(part.place), byHeaderPath)
		case next.origin == byValue:
			return p.clash(part, path[:i+1], next), path
		case next.Kind == Array:
			table = next.Items[len(next.Items)-1]
		default:
			table = next
		}
	}
	old, isArray := table.Get(last.name), node.Kind == unstable.ArrayTable
	switch {
	case old == nil && !isArray:
		return last.add(table, newTable(last.place), byHeader), path
	case old == nil:
		old = last.add(table, &Value{Kind: Array, Place: last.place}, byHeader)
	case !isArray && old.origin == byHeaderPath:
		old.origin, old.Place = byHeader, last.place
		return old, path
	case !isArray || old.Kind != Array || old.origin != byHeader:
		return p.clash(last, path, old), path
	}
	old.Items = append(old.Items, newTable(last.place))
	return old.Items[len(old.Items)-1], path
}

func (p *parser) keyValue(table *Value, parent Path, node *unstable.Node) {
	parts, path := p.key(node, parent)
	for i, part := range parts {
		switch next := table.Get(part.name); {
		case next == nil && i == len(parts)-1:
			value := p.value(node.Value(), path, part.place)
			value.Place = part.place
			part.add(table, value, byValue)
		case next == nil:
			table = part.add(table, newTable(part.place), byDottedKey)
		case next.origin == byDottedKey && i < len(parts)-1:
			table = next
		default:
			p.clash(part, path[:len(parent)+i+1], next)
			return
		}
	}
}

// value converts a node. Arrays have no position of their own: they take that
// of their first item or, if they are empty, the one given.
func (p *parser) value(node *unstable.Node, path Path, place Place) *Value {
	if node.Kind != unstable.Array {
		place = p.place(int(node.Raw.Offset))
	}
	if len(node.Data) > maxText {
		return NewString(p.text(node), place)
	}
	switch node.Kind {
	case unstable.Array:
		return p.array(node, path, place)
	case unstable.InlineTable:
		table := newTable(place)
		for fields := node.Children(); fields.Next(); {
			p.keyValue(table, path, fields.Node())
		}
		return table
	case unstable.Integer:
		// One beyond TOML's range stays text, for its key to accept or refuse.
		if n, err := strconv.ParseInt(string(node.Data), 0, 64); err == nil {
			return &Value{Kind: Number, Text: strconv.FormatInt(n, 10), Place: place}
		}
	case unstable.Float:
		return &Value{Kind: Number, Text: strings.ReplaceAll(string(node.Data), "_", ""), Place: place}
	case unstable.Bool:
		return &Value{Kind: Bool, Text: string(node.Data), Place: place}
	}
	return NewString(p.text(node), place)
}

func (p *parser) array(node *unstable.Node, path Path, place Place) *Value {
	array := &Value{Kind: Array, Place: place}
	p.tooDeep = p.tooDeep || len(path) >= maxDepth
	for items := node.Children(); !p.tooDeep && items.Next(); {
		array.Items = append(array.Items, p.value(items.Node(), path.With(strconv.Itoa(len(array.Items))), place))
	}
	if len(array.Items) > 0 {
		array.Place = array.Items[0].Place
	}
	return array
}
