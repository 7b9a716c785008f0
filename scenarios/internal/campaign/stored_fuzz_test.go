package campaign

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/results/report"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/store"
)

// A fixture is a copy of a result folder, whose files a fuzzer may replace.
type fixture struct {
	archive
	run, recording string // the paths of the first run's files
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newFixture(f *testing.F) fixture {
	root := f.TempDir()
	if err := os.CopyFS(root, os.DirFS("../../testdata/format1")); err != nil {
		f.Fatal(err)
	}
	a := must(openArchive(root, store.Published))
	recording := a.store.FilePath(a.id(0, 1), store.Recording)
	return fixture{a, filepath.Join(filepath.Dir(recording), "1.json.gz"), recording}
}

func replaceFile(t *testing.T, path string, data []byte) {
	if err := os.WriteFile(path, data, 0o600); err != nil {
		t.Fatal(err)
	}
}

// expectUsable wants a folder either to be refused by name, or to give a summary that can be written.
func expectUsable(t *testing.T, root string) {
	a, err := openArchive(root, store.Published)
	var summary *results.Summary
	if err == nil {
		summary, err = a.summarise(nil)
	}
	if err != nil {
		if !strings.Contains(err.Error(), root) {
			t.Errorf("%q names no file", err)
		}
		return
	}
	if err := summary.WriteJSON(io.Discard); err != nil {
		t.Error(err)
	}
	if len(summary.Cases) > len(a.manifest.Cases) {
		t.Errorf("%d cases have %d summaries", len(a.manifest.Cases), len(summary.Cases))
	}
}

func FuzzManifest(f *testing.F) {
	root := newFixture(f).store.Root
	path := filepath.Join(root, store.Published)
	sound := must(os.ReadFile(path))
	f.Add(sound)
	f.Fuzz(func(t *testing.T, data []byte) {
		replaceFile(t, path, data)
		expectUsable(t, root)
	})
}

func FuzzStoredRun(f *testing.F) {
	x := newFixture(f)
	f.Add(must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(x.run))))))))
	f.Add([]byte(`{"run":{}}`))
	f.Fuzz(func(t *testing.T, data []byte) {
		var packed bytes.Buffer
		packer := must(gzip.NewWriterLevel(&packed, gzip.NoCompression))
		must(packer.Write(data))
		_ = packer.Close() // into memory
		replaceFile(t, x.run, packed.Bytes())
		expectUsable(t, x.store.Root)
	})
}

type nowhere struct{ io.Writer }

func (nowhere) Close() error { return nil }

func FuzzRecording(f *testing.F) {
	x := newFixture(f)
	summary := must(x.summarise(nil))
	f.Add(must(os.ReadFile(x.recording)))
	f.Fuzz(func(t *testing.T, data []byte) {
		in := report.Input{Summary: summary, Recording: func(int) ([]byte, error) { return data, nil }}
		err := report.Write(in, func(string) (io.WriteCloser, error) { return nowhere{io.Discard}, nil })
		if err != nil && !strings.Contains(err.Error(), "the recording of case") {
			t.Errorf("%q does not blame the recording", err)
		}
	})
}
