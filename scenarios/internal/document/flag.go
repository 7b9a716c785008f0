package document

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"
)

// FlagPlace returns the place of the nth flag, counted from 1.
func FlagPlace(n int, flag, argument string) Place {
	return Place{Source: &Source{Name: fmt.Sprintf("%s %.200s", flag, printable(argument)), Flag: n}}
}

// ParseSetting reads PATH=VALUE. The value is TOML in which strings need no quotes.
func ParseSetting(text string, place Place) (Edit, error) {
	if !utf8.ValidString(text) {
		return Edit{}, errors.New("the setting is not UTF-8 text")
	}
	path, rest, err := cutPath(text)
	rest, found := strings.CutPrefix(rest, "=")
	switch rest = strings.TrimSpace(rest); {
	case !strings.Contains(text, "="):
		return Edit{}, errors.New("write PATH=VALUE, such as links.bottleneck.rate=1Mbps")
	case err != nil:
		return Edit{}, err
	case !found:
		return Edit{}, errPath
	case rest == "":
		return Edit{}, errors.New(`there is no value after "="`)
	case !strings.ContainsAny(rest[:1], `[{"'`), strings.HasPrefix(rest, "{i}"):
		return Edit{path, word(rest, place)}, nil
	}
	s := &flagScanner{rest: rest, place: place}
	value := s.value(len(path))
	if s.err == nil && strings.TrimSpace(s.rest) != "" {
		s.fail("nothing more")
	}
	return Edit{path, value}, s.err
}

// parseScalar reads a TOML string, number or boolean, or returns nil.
func parseScalar(text string) *Value {
	var syntax unstable.Parser
	syntax.Reset([]byte("v=" + text))
	if !syntax.NextExpression() {
		return nil
	}
	node := syntax.Expression().Value()
	if node.Kind == unstable.Array || node.Kind == unstable.InlineTable || len(node.Data) > maxText || int(node.Raw.Length) != len(text) {
		return nil
	}
	return new(parser).value(node, nil, Place{})
}

// word reads a value without quotes: a number or boolean if it can be one, else a string.
func word(text string, place Place) *Value {
	if value := parseScalar(text); value != nil {
		value.Place = place
		return value
	}
	return NewString(text, place)
}

var (
	quotedToken = regexp.MustCompile(`^(?:` + quotedText + `)`)
	bareToken   = regexp.MustCompile(`^(?:\{i\}|[^,\[\]{}])+`)
)

// flagScanner reads the lists, tables and quoted strings of a flag.
type flagScanner struct {
	rest  string
	place Place
	err   error
}

func (s *flagScanner) fail(expected string) {
	switch {
	case s.err != nil:
	case s.rest == "":
		s.err = fmt.Errorf("the value ends too soon; expected %s", expected)
	default:
		s.err = fmt.Errorf("expected %s at %.20q", expected, s.rest)
	}
}

func (s *flagScanner) take(token string) (found bool) {
	s.rest, found = strings.CutPrefix(strings.TrimSpace(s.rest), token)
	return found
}

func (s *flagScanner) value(depth int) *Value {
	s.place.Offset++
	value := &Value{Place: s.place}
	switch {
	case depth > maxDepth:
		s.err = fmt.Errorf("tables and lists nest deeper than the limit of %d", maxDepth)
	case s.take("["):
		value.Kind = Array
		s.each("]", func() { value.Items = append(value.Items, s.value(depth+1)) })
	case !strings.HasPrefix(s.rest, "{i}") && s.take("{"):
		value = newTable(s.place)
		s.each("}", func() { value = s.field(value, depth) })
	default:
		return s.scalar()
	}
	return value
}

func (s *flagScanner) each(closer string, item func()) {
	for s.err == nil && !s.take(closer) {
		item()
		if !s.take(",") && !strings.HasPrefix(s.rest, closer) {
			s.fail(fmt.Sprintf(`"," or %q`, closer))
		}
	}
}

func (s *flagScanner) field(table *Value, depth int) *Value {
	quoted := quotedToken.MatchString(s.rest)
	path, rest, err := cutPath(s.rest)
	if err != nil || !strings.HasPrefix(rest, "=") {
		s.fail("KEY=VALUE")
		return table
	}
	s.rest = rest[1:]
	edit := Edit{path, s.value(depth + len(path))}
	if s.err != nil {
		return table
	}
	if table.At(path) != nil {
		s.err = fmt.Errorf("%v is given twice", path)
		return table
	}
	if table, s.err = edit.applyTo(table, 0); s.err == nil {
		table.Get(path[0]).quoted = quoted
	}
	return table
}

func (s *flagScanner) scalar() *Value {
	token := bareToken.FindString(s.rest)
	if strings.HasPrefix(s.rest, `"`) || strings.HasPrefix(s.rest, "'") {
		if token = quotedToken.FindString(s.rest); parseScalar(token) == nil {
			s.fail("a TOML string with its closing quote")
		}
	} else if token == "" {
		s.fail("a value")
	}
	s.rest = s.rest[len(token):]
	return word(strings.TrimSpace(token), s.place)
}
