package scenarios_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const chain = "testdata/chain.toml"

func mustRun(t *testing.T, nameOrPath string, options scenarios.Options, how scenarios.RunOptions) *results.Summary {
	t.Helper()
	scenario, err := scenarios.Load(t.Context(), nameOrPath, options)
	if err != nil {
		t.Fatal(err)
	}
	defer scenario.Close()
	summary, err := scenario.Run(t.Context(), how)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

func flowMean(t *testing.T, c *results.Case, flow, metric string) float64 {
	t.Helper()
	found, err := c.Flow(flow, metric)
	if err != nil {
		t.Fatal(err)
	}
	return found.Mean
}

func readTree(t *testing.T, root string) map[string][]byte {
	t.Helper()
	files := map[string][]byte{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = os.ReadFile(filepath.Join(root, name))
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}
