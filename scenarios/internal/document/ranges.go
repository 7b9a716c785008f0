package document

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Range is a name such as "sender{1..50}", which stands for several.
type Range struct {
	prefix, suffix string
	First, Last    int
}

var rangePattern = regexp.MustCompile(`^([^{}]*)\{(0|[1-9]\d*)\.\.(0|[1-9]\d*)\}([^{}]*)$`)

// ParseRange returns the range in a name, or nil if the name is a plain one.
func ParseRange(name string) (*Range, error) {
	const mostDigits = 9
	if !strings.ContainsAny(name, "{}") {
		return nil, nil
	}
	parts := rangePattern.FindStringSubmatch(name)
	if parts == nil {
		return nil, errors.New("braces in a name must hold one range of whole numbers without leading zeros, such as {1..50}")
	}
	if max(len(parts[2]), len(parts[3])) > mostDigits {
		return nil, fmt.Errorf("the numbers of a range have at most %d digits", mostDigits)
	}
	r := &Range{prefix: parts[1], suffix: parts[4]}
	r.First, _ = strconv.Atoi(parts[2])
	r.Last, _ = strconv.Atoi(parts[3])
	if r.First > r.Last {
		return nil, fmt.Errorf("the range runs backwards; write {%d..%d}", r.Last, r.First)
	}
	return r, nil
}

// Name returns the name of member i.
func (r *Range) Name(i int) string { return r.prefix + strconv.Itoa(i) + r.suffix }

func (r *Range) includes(name string) bool {
	i, err := strconv.Atoi(strings.TrimSuffix(strings.TrimPrefix(name, r.prefix), r.suffix))
	return err == nil && i >= r.First && i <= r.Last && r.Name(i) == name
}

// CountNames returns how many names a table's keys stand for.
func (v *Value) CountNames() (count int64) {
	for _, key := range v.Keys() {
		count++
		if r, _ := ParseRange(key); r != nil {
			count += int64(r.Last - r.First)
		}
	}
	return count
}

// Instance returns the settings of one member of the range that v describes.
func (v *Value) Instance(name string) *Value {
	if own := v.instances[name]; own != nil {
		return own
	}
	return v
}

// rangeOf returns the key of the range, if any, of which a path names one member.
func rangeOf(root *Value, path Path) string {
	if len(path) < 2 || root.At(path[:2]) != nil {
		return ""
	}
	for _, key := range root.Get(path[0]).Keys() {
		if r, _ := ParseRange(key); r != nil && r.includes(path[1]) {
			return key
		}
	}
	return ""
}

// Apply returns root with the edits made in order, except that an edit of one
// member of a range holds over those of the whole range.
func Apply(root *Value, edits []Edit) (*Value, []Problem) {
	var problems []Problem
	attempt := func(e Edit) {
		if changed, err := e.apply(root); err != nil {
			problems = append(problems, e.failed(err))
		} else {
			root = changed
		}
	}
	var ofMembers []Edit
	for _, e := range edits {
		if rangeOf(root, e.Path) != "" {
			ofMembers = append(ofMembers, e)
		} else {
			attempt(e)
		}
	}
	for _, e := range ofMembers {
		attempt(e)
	}
	return root, problems
}

func (e Edit) apply(root *Value) (*Value, error) {
	key := rangeOf(root, e.Path)
	if key == "" {
		return e.applyTo(root, 0)
	}
	whole := Path{e.Path[0], key}
	entry := *root.At(whole)
	member, err := e.applyTo(entry.Instance(e.Path[1]), 2)
	if err != nil {
		return nil, err
	}
	instances := map[string]*Value{}
	maps.Copy(instances, entry.instances)
	instances[e.Path[1]], entry.instances = member, instances
	return Edit{whole, &entry}.applyTo(root, 0)
}

// Instances returns the names of the members that have settings of their own.
func (v *Value) Instances() []string { return slices.Sorted(maps.Keys(v.instances)) }
