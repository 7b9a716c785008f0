package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A list maps the names of files to their SHA-256 sums. It is stored as
// sha256sum writes it.
type list map[string]string

// readList passes over lines that it cannot use. Their files then count as the user's.
func readList(path string) (list, error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	files := list{}
	for line := range strings.Lines(string(data)) {
		if sum, name, ok := strings.Cut(strings.TrimSuffix(line, "\n"), "  "); ok && fs.ValidPath(name) && filepath.IsLocal(name) {
			files[name] = sum
		}
	}
	return files, nil
}

func (l list) names() []string { return slices.Sorted(maps.Keys(l)) }

func (l list) encode() (text []byte) {
	for _, name := range l.names() {
		text = fmt.Appendf(text, "%s  %s\n", l[name], name)
	}
	return text
}
