// Package keypath shortens the paths of swept settings, for labels.
package keypath

import (
	"slices"
	"strings"
)

// Ending returns enough of a path's end to say what it is, and to set it apart from all the others.
func Ending(path string, all []string) string {
	keys := strings.Split(path, ".")
	shortest := len(keys) - 2 // "rate" alone could be a link's or a loss model's
	if len(keys) == 3 && keys[0] == "flows" {
		shortest++
	}
	for first := shortest; first > 0; first-- {
		ending := strings.Join(keys[first:], ".")
		if !slices.ContainsFunc(all, func(other string) bool { return other != path && strings.HasSuffix("."+other, "."+ending) }) {
			return ending
		}
	}
	return path
}
