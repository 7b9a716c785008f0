package document

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Path leads to a value by the keys of tables and the indices of arrays.
type Path []string

const (
	quotedText = `"(?:[^"\\]|\\.)*"|'[^']*'`
	// In a name without quotes, only a range may hold dots.
	bareName = `(?:\{\d+\.\.\d+\}|[^."'\[\]=])+`
)

var (
	pathStep  = regexp.MustCompile(`^\s*(` + quotedText + `|` + bareName + `)\s*((?:\[\d+\])*)\s*`)
	plainName = regexp.MustCompile(`^(?:\{\d+\.\.\d+\}|[\pL\pN_-])+$`)

	errPath = errors.New(`a path is keys joined by dots, such as links.bottleneck.queue.bands.0.limit; a name with a dot in it goes in quotes`)
)

// ParsePath reads a path such as links."a.b".queue.bands[0].limit.
func ParsePath(text string) (Path, error) {
	path, rest, err := cutPath(text)
	if err == nil && rest != "" {
		return nil, errPath
	}
	return path, err
}

// cutPath reads the path with which text starts.
func cutPath(text string) (path Path, rest string, err error) {
	for more := true; more; text, more = strings.CutPrefix(rest, ".") {
		step := pathStep.FindStringSubmatch(text)
		if step == nil {
			return nil, "", errPath
		}
		name := strings.TrimSpace(step[1])
		if name != "" && (name[0] == '"' || name[0] == '\'') {
			value := parseScalar(name)
			if value == nil {
				return nil, "", errPath
			}
			name = value.Text
		} else if name == "" {
			return nil, "", errPath
		}
		path = append(path, Normal(name))
		for _, index := range strings.FieldsFunc(step[2], func(r rune) bool { return r == '[' || r == ']' }) {
			path = append(path, index)
		}
		if len(path) > maxDepth {
			return nil, "", fmt.Errorf("the path is longer than the limit of %d keys", maxDepth)
		}
		rest = text[len(step[0]):]
	}
	return path, rest, nil
}

// String returns the path in a form that ParsePath reads.
func (p Path) String() string {
	names := slices.Clone(p)
	for i, name := range names {
		if !plainName.MatchString(name) {
			names[i] = Quote(name)
		}
	}
	return strings.Join(names, ".")
}

// With returns the path one step longer.
func (p Path) With(key string) Path { return append(slices.Clip(p), key) }

// covers reports whether setting p replaces what is at other.
func (p Path) covers(other Path) bool {
	return len(p) <= len(other) && slices.Equal(p, other[:len(p)])
}

// At returns the value at a path, or nil.
func (v *Value) At(path Path) *Value {
	for _, key := range path {
		if v == nil || v.Kind != Array {
			v = v.Get(key)
		} else if i := v.index(key); i >= 0 {
			v = v.Items[i]
		} else {
			return nil
		}
	}
	return v
}

// index finds an array's item by its name or, failing that, its number.
func (v *Value) index(key string) int {
	named := func(item *Value) bool { return item.Get("name") != nil && Normal(item.Get("name").Text) == key }
	if i := slices.IndexFunc(v.Items, named); i >= 0 {
		return i
	}
	// Only the plain spelling counts, so that equal paths are equal text.
	if i, err := strconv.Atoi(key); err == nil && i >= 0 && i < len(v.Items) && key == strconv.Itoa(i) {
		return i
	}
	return -1
}

// An Edit replaces the value at a path.
type Edit struct {
	Path  Path
	Value *Value
}

// applyTo returns a copy of v, which stands depth steps along the path, with
// the edit made. Missing tables are made on the way.
func (e Edit) applyTo(v *Value, depth int) (*Value, error) {
	if depth == len(e.Path) {
		return e.Value, nil
	}
	key, here := e.Path[depth], e.Path[:depth]
	if v == nil {
		v = newTable(e.Value.Place)
		v.Implied = true
	}
	switch v.Kind {
	case Table:
		child, err := e.applyTo(v.Get(key), depth+1)
		if err != nil {
			return nil, err
		}
		return v.With(key, child), nil
	case Array:
		i := v.index(key)
		if i < 0 {
			return nil, fmt.Errorf("%v has no item %q%s", here, key, v.itemChoices(key))
		}
		child, err := e.applyTo(v.Items[i], depth+1)
		array := *v
		array.Items = slices.Clone(v.Items)
		array.Items[i] = child
		return &array, err
	}
	return nil, fmt.Errorf("%v is %s, which has no keys; set %v as a whole", here, v.Describe(), here)
}

func (v *Value) itemChoices(key string) string {
	var names []string
	for _, item := range v.Items {
		if name := item.Get("name"); name != nil {
			names = append(names, name.Text)
		}
	}
	if len(names) > 0 {
		return Advise(key, names)
	}
	return fmt.Sprintf("; it has %d, numbered from 0", len(v.Items))
}

func (e Edit) failed(err error) Problem { return mistake(e.Value.Place, e.Path, "%v", err) }
