package spec

import (
	"slices"
	"strings"

	"github.com/vidsim/vidsim/video"
	"github.com/vidsim/vidsim/video/stream"
)

// A packetKind is one part of one type of frame.
type packetKind struct {
	frame stream.Type
	part  video.Part
}

// packetKinds are those that a flow has.
type packetKinds struct {
	stored bool
	frames []stream.Type
	parts  []video.Part
}

func (k packetKinds) all() (kinds []packetKind) {
	for _, frame := range k.frames {
		for _, part := range k.parts {
			kinds = append(kinds, packetKind{frame, part})
		}
	}
	return kinds
}

// partNames has those of each part, the more exact first.
var partNames = [video.Parts][]string{
	video.Whole: {"base"}, video.PartA: {"A"}, video.PartB: {"B", "BC"}, video.PartC: {"C", "BC"}, video.Enhancement: {"enhancement"},
}

// names returns the keys that can stand for a kind, in the order that they are looked for.
func (k packetKinds) names(kind packetKind) (names []string) {
	if len(k.parts) > 1 {
		for _, part := range partNames[kind.part] {
			names = append(names, kind.frame.String()+"."+part)
		}
		names = append(names, partNames[kind.part]...)
	}
	return append(names, kind.frame.String())
}

func isKindName(key string) bool {
	first, _, _ := strings.Cut(key, ".")
	known := append(slices.Concat(partNames[:]...), "I", "P")
	return slices.ContainsFunc(known, func(name string) bool { return strings.EqualFold(name, first) })
}

// byKind holds a key's value for each kind of packet. The zero value has none.
type byKind[T any] struct {
	values []T
	// entry is the place in values, which kinds that one entry of the table covers share.
	entry map[packetKind]int
}

func (b byKind[T]) of(kind packetKind) (value T) {
	if b.values != nil {
		value = b.values[b.entry[kind]]
	}
	return value
}

// forEachKind reads a key that is one value for all, or a table of values by kind.
func forEachKind[T any](t *table, key string, k packetKinds, decode decoder[T], otherwise T) byKind[T] {
	f := t.ask(key)
	if !f.isTable() || f.value.Get("k") != nil || f.value.Get("n") != nil { // which are the keys of one code
		return byKind[T]{values: []T{optional(t, key, decode, otherwise)}}
	}
	b := byKind[T]{values: []T{otherwise}, entry: map[packetKind]int{}}
	entries, allowed := kindEntries(f), []string(nil)
	decoded := map[string]int{}
	for _, kind := range k.all() {
		for _, name := range k.names(kind) {
			allowed = append(allowed, name)
			i := slices.IndexFunc(entries, func(e kindEntry) bool { return strings.EqualFold(e.name, name) })
			if i < 0 || b.entry[kind] > 0 {
				continue
			}
			if decoded[name] == 0 {
				decoded[name], b.values, entries[i].used = len(b.values), append(b.values, decode(entries[i].field)), true
			}
			b.entry[kind] = decoded[name]
		}
	}
	slices.Sort(allowed)
	refuseUnused(entries, slices.Compact(allowed))
	return b
}

type kindEntry struct {
	field
	name string
	used bool
}

// kindEntries takes I.B = 1, which TOML reads as a table within the table, for "I.B" = 1.
func kindEntries(f field) (entries []kindEntry) {
	for _, key := range f.value.Keys() {
		entry := f.child(key)
		if !entry.isTable() || !slices.ContainsFunc(entry.value.Keys(), isKindName) {
			entries = append(entries, kindEntry{field: entry, name: key})
			continue
		}
		for _, part := range entry.value.Keys() {
			entries = append(entries, kindEntry{field: entry.child(part), name: key + "." + part})
		}
	}
	return entries
}

func refuseUnused(entries []kindEntry, allowed []string) {
	for _, e := range entries {
		switch {
		case e.used:
		case slices.ContainsFunc(allowed, func(name string) bool { return strings.EqualFold(name, e.name) }):
			e.errorf("has no use, since other entries cover all its packets")
		case isKindName(e.name):
			e.errorf("this flow has no such packets; it has %s", joinAnd(allowed))
		default:
			e.unknown("unknown key", e.name, allowed)
		}
	}
}
