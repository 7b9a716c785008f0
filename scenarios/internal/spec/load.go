package spec

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/document"
	"github.com/vidsim/vidsim/scenarios/internal/examples"
	"github.com/vidsim/vidsim/sim"
)

// Load reads a file or, if there is none of that name, a built-in example, and
// checks every case. Mistakes in the input come back as one *InputError.
func Load(ctx context.Context, nameOrPath string, o Options) (*Scenario, error) {
	text, err := readFile(nameOrPath)
	if err == nil {
		return load(ctx, nameOrPath, text, o)
	}
	if info, statErr := os.Stat(nameOrPath); statErr == nil && !info.IsDir() {
		return nil, &InputError{err.Error()}
	}
	if text, found := examples.Text(nameOrPath); found {
		return load(ctx, nameOrPath+".toml", text, o)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, &InputError{fmt.Sprintf("there is no file or built-in example %q%s", nameOrPath, adviseOnName(nameOrPath))}
	}
	return nil, &InputError{err.Error()}
}

// readFile reads just enough of a file that is too large to show that it is.
func readFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return io.ReadAll(io.LimitReader(file, document.MaxFileSize+1))
}

func adviseOnName(name string) string {
	stem, choices := strings.TrimSuffix(name, ".toml"), examples.Names()
	if meant := document.Closest(stem, choices); meant != "" {
		return fmt.Sprintf("; did you mean %q?", meant)
	}
	entries, _ := os.ReadDir(filepath.Dir(name)) // without them, there is only less advice
	var neighbours []string
	for _, entry := range entries {
		if other, is := strings.CutSuffix(entry.Name(), ".toml"); is {
			neighbours = append(neighbours, other)
		}
	}
	if meant := document.Closest(filepath.Base(stem), neighbours); meant != "" {
		return fmt.Sprintf("; did you mean %q?", filepath.Join(filepath.Dir(name), meant+".toml"))
	}
	return "; the examples are " + joinAnd(choices)
}

// promptEncoding is how much video is encoded before the rest of a scenario is
// known to be sound, so that no other mistake waits for a long encoding.
const promptEncoding = 20 * sim.Second

// load reads the text of the file at path.
func load(ctx context.Context, path string, text []byte, o Options) (*Scenario, error) {
	if err := o.Extensions.check(); err != nil {
		return nil, &InputError{err.Error()}
	}
	l := newLoader(ctx, path, newLibrary())
	l.encodingLeft = promptEncoding
	if l.read(text, o); l.postponed && l.findings.errors == 0 {
		l = newLoader(ctx, path, l.library)
		l.read(text, o)
	}
	err := ctx.Err()
	if mistakes := l.findings.lines(false, l.circumstance); err == nil && len(mistakes) > 0 {
		err = &InputError{strings.Join(mistakes, "\n")}
	}
	if err != nil {
		_ = l.scenario.Close() // the first error is the one that matters
		return nil, err
	}
	l.scenario.Warnings = l.findings.lines(true, l.circumstance)
	l.scenario.Resolved = l.resolved()
	return l.scenario, nil
}
