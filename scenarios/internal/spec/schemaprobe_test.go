package spec

import (
	"context"
	"slices"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

// This file tries values on the decoders, and reports what they did.

// anyName is a node, a class, a link and a flow of probed.
const anyName = "x"

// probed has no duration, so that decoders read its keys but build nothing.
const probed = `
nodes = { w = "host", x = "host" }
classes.x = { dscp = "EF" }
links.x = { from = "w", to = "x", rate = "1Mbps", delay = "1ms" }
flows.x = { from = "w", to = "x" }
`

// A slot is a place in a scenario.
type slot struct {
	// key is the last key on the way that is not a name.
	key string
	// usual is what probed has there, or nil.
	usual *document.Value
	// fill returns the scenario with a value there.
	fill func(*document.Value) *document.Value
}

func topSlot() slot {
	root, _ := document.Parse("probed", []byte(probed))
	return slot{key: "top", usual: root, fill: func(v *document.Value) *document.Value { return v }}
}

var (
	emptyTable, _ = document.Parse("probed", nil)
	// tried is the place of the value being tried, and so of the copies that plans make of it.
	tried = document.Place{Source: &document.Source{Name: "tried"}}
)

func textValue(text string) *document.Value { return document.NewString(text, emptyTable.Place) }

// table returns the table from which trials in the slot start.
func (s slot) table() *document.Value {
	if s.usual != nil && s.usual.Kind == document.Table {
		return s.usual
	}
	return emptyTable
}

// at returns the slot of a key, when this one holds the given table.
func (s slot) at(table *document.Value, key string) slot {
	inner := slot{key: key, usual: table.Get(key)}
	inner.fill = func(v *document.Value) *document.Value { return s.fill(table.With(key, v)) }
	if key == anyName {
		inner.key = s.key
	}
	return inner
}

// item returns the slot of the only item, when this one holds a list.
func (s slot) item() slot {
	return slot{key: s.key, fill: func(v *document.Value) *document.Value {
		return s.fill(&document.Value{Kind: document.Array, Items: []*document.Value{v}, Place: emptyTable.Place})
	}}
}

// A reaction is what the decoders did with a value.
type reaction struct {
	keys, words   []string
	read, refused bool
}

func (r *reaction) note(value *document.Value, did deed, words []string) {
	switch {
	case value.Place != tried:
	case did == askedKey:
		r.keys = union(r.keys, words)
	case did == offeredWords:
		r.words = union(r.words, words)
	case did == readText:
		r.read = true
	default:
		r.refused = true
	}
}

func union(list, more []string) []string {
	for _, word := range more {
		if !slices.Contains(list, word) {
			list = append(slices.Clip(list), word)
		}
	}
	return list
}

// A prober keeps one loader, so that a clip is opened once.
type prober struct{ loader *loader }

func newProber(ctx context.Context) prober { return prober{newLoader(ctx, "probed", newLibrary())} }

func (p prober) try(s slot, value *document.Value) (r reaction) {
	marked := *value
	marked.Place = tried
	l := p.loader
	l.findings, l.variants, l.watch = newFindings(), nil, r.note
	l.plan = document.NewPlan(s.fill(&marked), nil, sharedKeys)
	top := &table{field: field{reader: &reader{loader: l}, value: l.plan.Base}}
	folder := l.folder
	l.readHeader(top)
	l.folder = folder
	if !l.plan.Variants[0].Table.Implied {
		l.readVariants(&top.field)
	}
	(&reader{loader: l}).read(l.plan.Base)
	return r
}

// decodes reports whether any decoder looks into the slot.
func (p prober) decodes(s slot) bool {
	return p.try(s, textValue("1")).read || len(p.try(s, s.table()).keys) > 0
}
