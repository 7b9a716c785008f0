// Package schema holds the JSON Schema of scenario files, and completes paths
// by it. The tests of package spec derive it from the decoders: run make schema.
package schema

import (
	_ "embed"
	"encoding/json"
	"strings"
)

// Text is the schema.
//
//go:embed scenario.schema.json
var Text string

// A Node is a schema of draft 7, with the keywords that ours uses.
type Node struct {
	Dialect              string           `json:"$schema,omitempty"`
	Comment              string           `json:"$comment,omitempty"`
	Ref                  string           `json:"$ref,omitempty"`
	Title                string           `json:"title,omitempty"`
	Description          string           `json:"description,omitempty"`
	Type                 []string         `json:"type,omitempty"`
	Enum                 []string         `json:"enum,omitempty"`
	Pattern              string           `json:"pattern,omitempty"`
	AnyOf                []*Node          `json:"anyOf,omitempty"`
	Items                *Node            `json:"items,omitempty"`
	Required             []string         `json:"required,omitempty"`
	Properties           map[string]*Node `json:"properties,omitempty"`
	PatternProperties    map[string]*Node `json:"patternProperties,omitempty"`
	AdditionalProperties *Node            `json:"additionalProperties,omitempty"`
	PropertyNames        *Node            `json:"propertyNames,omitempty"`
	AllOf                []*Node          `json:"allOf,omitempty"`
	If                   *Node            `json:"if,omitempty"`
	Then                 *Node            `json:"then,omitempty"`
	Definitions          map[string]*Node `json:"definitions,omitempty"`

	// Nothing makes it the schema false, which no value meets.
	Nothing bool `json:"-"`
}

// RefPrefix goes before the name of a definition in a Ref.
const RefPrefix = "#/definitions/"

// Definition returns the name of the one that n refers to.
func (n *Node) Definition() string { return strings.TrimPrefix(n.Ref, RefPrefix) }

// keywords is a Node without its methods.
type keywords Node

// MarshalJSON writes Nothing as false.
func (n *Node) MarshalJSON() ([]byte, error) {
	if n.Nothing {
		return []byte("false"), nil
	}
	return json.Marshal((*keywords)(n))
}

// UnmarshalJSON reads false as Nothing.
func (n *Node) UnmarshalJSON(data []byte) error {
	if n.Nothing = string(data) == "false"; n.Nothing {
		return nil
	}
	return json.Unmarshal(data, (*keywords)(n))
}
