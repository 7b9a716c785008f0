// Package examples holds the built-in scenarios. A TOML file in this folder is
// one, under the name of the file.
package examples

import (
	"embed"
	"io/fs"
	"strings"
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
