package document

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// TOML returns a file that has the same cases as the plan.
func (p *Plan) TOML() []byte {
	var out []byte
	for _, key := range p.Base.keys {
		if value := p.Base.Get(key); value.Kind != Table {
			out = fmt.Appendf(out, "%s = %s\n", tomlKey(key), value.toml())
		}
	}
	for _, key := range p.Base.keys {
		if value := p.Base.Get(key); value.Kind == Table {
			out = appendSection(out, tomlKey(key), value)
		}
	}
	for _, variant := range p.Variants {
		if variant.Table.Implied && len(variant.Edits) == 0 {
			continue
		}
		out = appendTable(out, "[variants]", variant.Table)
		for _, edit := range variant.Edits {
			out = fmt.Appendf(out, "set.%s = %s\n", Quote(edit.Path.String()), edit.Value.toml())
		}
	}
	if len(p.Sweep) > 0 {
		out = append(out, "\n[sweep]\n"...)
	}
	for _, axis := range p.Sweep {
		out = fmt.Appendf(out, "%s = %s\n", Quote(axis.Label), (&Value{Kind: Array, Items: axis.Values}).toml())
	}
	return out
}

// appendSection gives each entry a header if all can have one, which keeps their order.
func appendSection(out []byte, name string, section *Value) []byte {
	if len(section.keys) == 0 || slices.ContainsFunc(section.keys, func(key string) bool { return section.Get(key).Kind != Table }) {
		return appendTable(out, name, section)
	}
	for _, key := range section.keys {
		out = appendTable(out, name+"."+tomlKey(key), section.Get(key))
	}
	return out
}

func appendTable(out []byte, header string, table *Value) []byte {
	out = fmt.Appendf(out, "\n[%s]\n", header)
	for _, key := range table.keys {
		out = fmt.Appendf(out, "%s = %s\n", tomlKey(key), table.Get(key).toml())
	}
	return out
}

var bareKey = regexp.MustCompile(`^[A-Za-z0-9_-]+$`)

func tomlKey(key string) string {
	if bareKey.MatchString(key) {
		return key
	}
	return Quote(key)
}

// Quote writes a string for TOML or JSON. Go's own quoting has escapes that TOML lacks.
func Quote(text string) string {
	out := []byte{'"'}
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r == '\n':
			out = append(out, `\n`...)
		case r < ' ' || r >= 0x7f && r < 0xa0:
			out = fmt.Appendf(out, `\u%04X`, r)
		default:
			out = append(out, string(r)...)
		}
	}
	return string(append(out, '"'))
}

// A notation is a way to write a value on one line.
type notation struct {
	comma, equals, padding string
	key                    func(string) string
	scalar                 func(*Value) string
}

func (n notation) write(v *Value) string {
	var parts []string
	for _, item := range v.Items {
		parts = append(parts, n.write(item))
	}
	for _, key := range v.keys {
		parts = append(parts, n.key(key)+n.equals+n.write(v.Get(key)))
	}
	switch v.Kind {
	case Array:
		return "[" + strings.Join(parts, n.comma) + "]"
	case Table:
		return "{" + n.padding + strings.Join(parts, n.comma) + n.padding + "}"
	}
	return n.scalar(v)
}

func tomlScalar(v *Value) string {
	if v.Kind == String {
		return Quote(v.Text)
	}
	return v.Text
}

func (v *Value) toml() string { return notation{", ", " = ", " ", tomlKey, tomlScalar}.write(v) }

// Short returns the value as --set would take it: 200ms, 0.05 or ["a","b"].
func (v *Value) Short() string {
	if v.Kind == String {
		return v.Text
	}
	return notation{",", "=", "", tomlKey, tomlScalar}.write(v)
}

// JSON returns the value as JSON, which has inf and nan only as strings.
func (v *Value) JSON() json.RawMessage {
	return json.RawMessage(notation{",", ":", "", Quote, func(v *Value) string {
		if v.Kind != Number {
			return tomlScalar(v)
		}
		if x, err := strconv.ParseFloat(v.Text, 64); err != nil || math.IsInf(x, 0) || math.IsNaN(x) {
			return Quote(v.Text)
		}
		return strings.TrimPrefix(v.Text, "+")
	}}.write(v))
}
