package spec

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

type namedFile struct {
	by   *document.Value
	path string
}

// noteInput records that a value names a file.
func (l *loader) noteInput(value *document.Value, path string) {
	if named := (namedFile{value, path}); !l.noted[named] {
		l.noted[named], l.paths[value] = true, append(l.paths[value], path)
	}
	s := l.scenario
	if l.noted[namedFile{path: path}] {
		return
	}
	l.noted[namedFile{path: path}], s.Inputs = true, append(s.Inputs, path)
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		if s.asLoaded == nil {
			s.asLoaded = map[string]fs.FileInfo{}
		}
		s.asLoaded[path] = info
	}
}

// CheckInputs fails if a file has changed since the scenario was loaded. Clips
// are read as runs go, so results would then belong to neither version.
func (s *Scenario) CheckInputs() error {
	for _, path := range s.Inputs {
		if before, isFile := s.asLoaded[path]; isFile {
			if now, err := os.Stat(path); err != nil || now.Size() != before.Size() || !now.ModTime().Equal(before.ModTime()) {
				return fmt.Errorf("%s has changed since the scenario was loaded", path)
			}
		}
	}
	return nil
}

// identify returns the Fingerprint and Inputs of a case that has been read.
func (l *loader) identify(root *document.Value) (fingerprint string, inputs []string) {
	hash := sha256.New()
	// The order of sections means nothing, but that of flows breaks ties in time.
	for _, key := range slices.Sorted(slices.Values(root.Keys())) {
		if !slices.Contains(sharedKeys, key) {
			l.spell(hash, key, root.Get(key), &inputs)
		}
	}
	return hex.EncodeToString(hash.Sum(nil)), inputs
}

// spell writes a value so that no other is written alike, and gathers the files that it names.
func (l *loader) spell(w io.Writer, key string, v *document.Value, inputs *[]string) {
	if paths := l.paths[v]; paths != nil {
		fmt.Fprintf(w, "%q files %d;", key, len(paths))
		*inputs = append(*inputs, paths...)
		return
	}
	fmt.Fprintf(w, "%q %d %q{", key, v.Kind, v.Text)
	for _, item := range v.Items {
		l.spell(w, "", item, inputs)
	}
	for _, key := range v.Keys() {
		l.spell(w, key, v.Get(key), inputs)
	}
	fmt.Fprint(w, "|")
	for _, name := range v.Instances() {
		l.spell(w, name, v.Instance(name), inputs)
	}
	fmt.Fprint(w, "}")
}
