package schema

import (
	"encoding/json"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

var parsedText = sync.OnceValues(func() (*Node, error) {
	root := new(Node)
	return root, json.Unmarshal([]byte(Text), root)
})

// Complete returns the ways to go on with a --set that has been typed in part.
// Each is one step longer, and ends in "." or "=" unless it is whole.
func Complete(scenario *document.Value, typed string) []string {
	root, err := parsedText()
	if err != nil {
		return nil
	}
	top := position{root: root, value: scenario, nodes: []*Node{root}}
	var found []string
	if path, _, hasValue := strings.Cut(typed, "="); hasValue {
		for _, word := range top.follow(path).words() {
			found = append(found, path+"="+word)
		}
	} else {
		found = top.nextSteps(typed)
	}
	slices.Sort(found)
	return slices.DeleteFunc(slices.Compact(found), func(s string) bool { return !strings.HasPrefix(s, typed) })
}

// A position is the end of a path, both in a scenario and in the schema.
type position struct {
	root *Node
	// value is nil if the scenario has none there.
	value *document.Value
	// nodes are the alternatives that the schema has there.
	nodes []*Node
}

// nextSteps goes on from the longest part of the text that is a path and a dot.
// Not every dot ends one: a range or a quoted name may hold some.
func (p position) nextSteps(typed string) (steps []string) {
	for dot := strings.LastIndex(typed, "."); dot >= 0; dot = strings.LastIndex(typed[:dot], ".") {
		if steps = p.follow(typed[:dot]).steps(typed[:dot+1]); steps != nil {
			return steps
		}
	}
	return p.steps("")
}

func (p position) follow(text string) position {
	path, err := document.ParsePath(text)
	if err != nil {
		return position{}
	}
	top := p
	for i, key := range path {
		// What follows these is a path from the top again.
		if p = p.step(key); i == 0 && key == "sweep" || i == 2 && path[0] == "variants" && key == "set" {
			p = top
		}
	}
	return p
}

func (p position) step(key string) position {
	next := position{root: p.root, value: p.value.At(document.Path{key})}
	for _, node := range p.nodes {
		switch {
		case p.isList():
			next.add(node.Items)
		case node.Properties != nil:
			next.add(node.Properties[key])
		case next.value != nil:
			next.add(node.AdditionalProperties)
		}
	}
	return next
}

func (p *position) add(node *Node) {
	if node != nil && node.Ref != "" {
		node = p.root.Definitions[node.Definition()]
	}
	if node != nil && !slices.Contains(p.nodes, node) {
		p.nodes = append(p.nodes, node)
		for _, choice := range node.AnyOf {
			p.add(choice)
		}
	}
}

func (p position) isList() bool { return p.value != nil && p.value.Kind == document.Array }

func (p position) allows(types ...string) bool {
	return slices.ContainsFunc(p.nodes, func(n *Node) bool {
		return slices.ContainsFunc(n.Type, func(t string) bool { return slices.Contains(types, t) })
	})
}

func (p position) steps(prefix string) (steps []string) {
	for _, key := range p.keys() {
		next, path := p.step(key), prefix+document.Path{key}.String()
		if next.allows("object") || next.isList() {
			steps = append(steps, path+".")
		}
		if next.allows("string") || len(next.nodes) == 1 && next.nodes[0].Type == nil {
			steps = append(steps, path+"=")
		}
	}
	return steps
}

// keys returns the scenario's own keys here, and the others that the table may have.
func (p position) keys() (keys []string) {
	if p.isList() {
		for i, item := range p.value.Items {
			key := strconv.Itoa(i)
			if name := item.Get("name"); name != nil {
				key = name.Text
			}
			keys = append(keys, key)
		}
		return keys
	}
	for _, node := range p.nodes {
		keys = append(keys, node.keysFor(p.value)...)
	}
	return append(keys, p.value.Keys()...)
}

// keysFor leaves out those of other kinds than the one that a table names.
func (n *Node) keysFor(table *document.Value) []string {
	for _, rule := range n.AllOf {
		key := rule.If.Required[0]
		if kind := table.Get(key); kind != nil && regexp.MustCompile(rule.If.Properties[key].Pattern).MatchString(kind.Text) {
			return rule.Then.PropertyNames.Enum
		}
	}
	return slices.Collect(maps.Keys(n.Properties))
}

func (p position) words() (words []string) {
	for _, node := range p.nodes {
		words = append(words, node.Enum...)
		if len(node.Type) > 0 && node.Type[0] == "boolean" {
			words = append(words, "true", "false")
		}
	}
	return words
}
