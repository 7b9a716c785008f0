package spec

import (
	"os"

	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/examples"
	"github.com/vidsim/vidsim/scenarios/internal/schema"
)

// CompleteSetting is schema.Complete for a file or an example. It checks
// nothing and opens no clip, since a shell is waiting.
func CompleteSetting(nameOrPath, typed string) []string {
	text, _ := examples.Text(nameOrPath)
	if info, err := os.Stat(nameOrPath); err == nil && info.Mode().IsRegular() {
		text, _ = readFile(nameOrPath) // without it, there are only fewer paths
	}
	root, _ := document.Parse(nameOrPath, text)
	return schema.Complete(root, typed)
}
