package spec

import "github.com/vidsim/vidsim/scenarios/internal/document"

// A watcher hears what the decoders do with each value. The JSON Schema is
// derived from that, so there is no second list of keys to keep.
type watcher func(value *document.Value, did deed, words []string)

type deed int

const (
	askedKey deed = iota
	readText
	offeredWords
	refusedValue
)

func (f field) tell(did deed, words ...string) {
	if f.watch != nil && f.value != nil {
		f.watch(f.value, did, words)
	}
}
