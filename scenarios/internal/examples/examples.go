// Package examples holds the built-in scenarios. A TOML file in this folder is
// one, under the name of the file.
package examples

import (
	"embed"
	"io/fs"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

//go:embed *.toml
var files embed.FS

// Names returns the names of the examples in alphabetical order.
func Names() []string {
	names, _ := fs.Glob(files, "*.toml") // fails only on a malformed pattern
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".toml")
	}
	return names
}

// Text returns an example's file, if there is one of that name.
func Text(name string) (text []byte, found bool) {
	text, err := files.ReadFile(name + ".toml")
	return text, err == nil
}

// An Example is a built-in scenario.
type Example struct {
	Name, Description string
	Text              []byte
}

// All returns the examples in alphabetical order.
func All() (all []Example) {
	for _, name := range Names() {
		example := Example{Name: name}
		example.Text, _ = Text(name)
		if root, _ := document.Parse(name, example.Text); root.Get("description") != nil {
			example.Description = root.Get("description").Text
		}
		all = append(all, example)
	}
	return all
}
