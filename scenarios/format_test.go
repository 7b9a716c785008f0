package scenarios_test

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios"
)

// format1 was written by an earlier binary. Never make it again: users have folders like it.
const format1 = "testdata/format1"

func TestAFolderInFormat1StillOpens(t *testing.T) {
	t.Parallel()
	old := t.TempDir()
	must(t, os.CopyFS(old, os.DirFS(format1)))
	page, err := scenarios.Report(old, scenarios.OverwriteNothing)
	must(t, err)
	if html, _ := os.ReadFile(page); !strings.Contains(string(html), "format1") {
		t.Errorf("the report holds %.200s", html)
	}

	comparison, err := scenarios.Compare(format1, old)
	must(t, err)
	if len(comparison.Cases) != 2 || comparison.Cases[1].Runs != [2]int{2, 2} || !comparison.Paired {
		t.Errorf("got %+v", comparison)
	}

	// Later versions may add lines, but the stored runs must give all that they gave then.
	_, merged, err := scenarios.Merge(t.Context(), []string{old}, scenarios.MergeOptions{Out: t.TempDir()})
	must(t, err)
	then, now := readTree(t, format1), readTree(t, merged)
	if len(then["summary.json"]) == 0 || len(then["runs.csv"]) == 0 {
		t.Fatal("the old folder has no results to compare")
	}
	for name, data := range then {
		if name != "summary.json" && filepath.Ext(name) != ".csv" {
			continue
		}
		for line := range strings.Lines(string(data)) {
			// A line may gain fields, but its last number may not gain digits.
			line = strings.TrimRight(line, ",\n")
			if !bytes.Contains(now[name], []byte(line+",")) && !bytes.Contains(now[name], []byte(line+"\n")) {
				t.Errorf("%s no longer has %s", name, line)
			}
		}
	}
}

func TestAFolderInALaterFormatIsRefused(t *testing.T) {
	t.Parallel()
	later := t.TempDir()
	must(t, os.Mkdir(filepath.Join(later, ".vidsim"), 0o777))
	must(t, os.WriteFile(filepath.Join(later, ".vidsim", "published.json"), []byte(`{"format": 2, "cases": {}}`), 0o666))
	if _, err := scenarios.Compare(format1, later); err == nil || !strings.Contains(err.Error(), "needs a newer vidsim") {
		t.Errorf("got %v", err)
	}
}
