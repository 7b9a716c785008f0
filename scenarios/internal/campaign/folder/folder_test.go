package folder_test

import (
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
)

type files = map[string]string

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(root string, options folder.Options, planned ...string) (*folder.Folder, error) {
	return folder.Open(root, options, func(f *folder.Folder) error { return f.CheckFree(slices.Values(planned)) })
}

func stage(t *testing.T, root string, content files) *folder.Folder {
	t.Helper()
	f, err := open(root, folder.Options{}, slices.Collect(maps.Keys(content))...)
	must(t, err)
	for name, text := range content {
		file, err := f.Create(name)
		must(t, err)
		_, err = file.Write([]byte(text))
		must(t, errors.Join(err, file.Close()))
	}
	return f
}

func commit(t *testing.T, root string, content files) (strangers []string) {
	t.Helper()
	f := stage(t, root, content)
	must(t, errors.Join(f.Commit(), f.Close()))
	return f.Strangers("runs")
}

func userWrites(t *testing.T, root, name, text string) string {
	t.Helper()
	path := filepath.Join(root, name)
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(text), 0o666))
	return path
}

func checkHolds(t *testing.T, root string, want files) {
	t.Helper()
	got := files{}
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(name, ".vidsim/") {
			return err
		}
		data, err := os.ReadFile(filepath.Join(root, name))
		got[name] = string(data)
		return err
	}))
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %v, want %v", got, want)
	}
}

func checkRefused(t *testing.T, root, planned string, inputs []string, want string) {
	t.Helper()
	if _, err := open(root, folder.Options{Inputs: inputs}, planned); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("writing %s gave %v, want %q", planned, err, want)
	}
}

func TestEarlierResultsGoAndTheUsersFilesStay(t *testing.T) {
	root := t.TempDir()
	commit(t, root, files{"summary.json": "old", "runs/a/1/x": "old", "runs/b/1/x": "old", "runs/b/2/x": "old"})
	edited := userWrites(t, root, "runs/b/2/x", "new")
	userWrites(t, root, "notes", "mine")
	strangers := commit(t, root, files{"summary.json": "fresh", "runs/b/1/x": "fresh"})
	checkHolds(t, root, files{"summary.json": "fresh", "runs/b/1/x": "fresh", "runs/b/2/x": "new", "notes": "mine"})
	if _, err := os.Stat(filepath.Join(root, "runs/a")); err == nil || !slices.Equal(strangers, []string{edited}) {
		t.Errorf("the emptied folder gives %v, and the strangers are %v", err, strangers)
	}
}

func TestNothingChangesBeforeTheCommit(t *testing.T) {
	root := t.TempDir()
	commit(t, root, files{"summary.json": "old"})
	f := stage(t, root, files{"summary.json": "fresh"})
	checkHolds(t, root, files{"summary.json": "old"})
	checkRefused(t, root, "summary.json", nil, "another vidsim")
	must(t, f.Close())

	userWrites(t, root, ".vidsim/unfinished/runs/a/1/x", "left by a killed process")
	commit(t, root, files{"summary.json": "fresh"})
	checkHolds(t, root, files{"summary.json": "fresh"})
	if left, _ := os.ReadDir(filepath.Join(root, ".vidsim/unfinished")); len(left) > 0 {
		t.Errorf("%v was left behind", left)
	}
}

func TestSharersKeepOutOnlyThoseWhoWouldCommit(t *testing.T) {
	root := t.TempDir()
	first, err := open(root, folder.Options{Shared: true})
	must(t, err)
	second, err := open(root, folder.Options{Shared: true})
	must(t, err)
	if _, err := os.Stat(first.Scratch); err != nil || first.InCompany || !second.InCompany {
		t.Errorf("in company: %v and %v; the first's scratch folder gives %v", first.InCompany, second.InCompany, err)
	}
	must(t, first.Close())
	checkRefused(t, root, "summary.json", nil, "another vidsim")
	must(t, second.Close())

	sole := stage(t, root, nil)
	if _, err := open(root, folder.Options{Shared: true}); !errors.Is(err, folder.ErrBusy) {
		t.Errorf("sharing a folder that is held gave %v", err)
	}
	must(t, sole.Close())
}

func TestForceSparesInputsAndWhatLinksLeadTo(t *testing.T) {
	root := t.TempDir()
	mine := userWrites(t, root, "scenario.toml", "mine")
	if _, err := open(root, folder.Options{Force: true, Inputs: []string{mine}}, "scenario.toml"); err == nil {
		t.Error("an input would be replaced")
	}
	must(t, os.Symlink(mine, filepath.Join(root, "summary.json")))
	f, err := open(root, folder.Options{Force: true}, "summary.json")
	must(t, err)
	file, err := f.Create("summary.json")
	must(t, err)
	must(t, errors.Join(file.Close(), f.Commit(), f.Close()))
	checkHolds(t, root, files{"scenario.toml": "mine", "summary.json": ""})
}

func TestWhatIsInTheWayIsRefused(t *testing.T) {
	root := t.TempDir()
	commit(t, root, files{"scenario.toml": "old", "runs/a/1/x.y4m": "old"})
	userWrites(t, root, "scenario.toml", "edited")
	userWrites(t, root, "summary.csv", "mine")
	userWrites(t, root, "runs/b", "mine")
	checkRefused(t, root, "scenario.toml", nil, "scenario.toml is in the way")
	checkRefused(t, root, "summary.csv", nil, "summary.csv is in the way")
	checkRefused(t, root, "runs/b/1/x.y4m", nil, "not a plain folder")
	checkRefused(t, root, "summary.json", []string{root + "/runs/../runs/a/1/x.y4m"}, "is an input of this run")
	checkHolds(t, root, files{"scenario.toml": "edited", "summary.csv": "mine", "runs/b": "mine", "runs/a/1/x.y4m": "old"})
}

func TestResultsMovedElsewhereAreLeftAlone(t *testing.T) {
	root, archive := t.TempDir(), filepath.Join(t.TempDir(), "archive")
	commit(t, root, files{"runs/a/1/x": "old"})
	must(t, os.Rename(filepath.Join(root, "runs"), archive))
	must(t, os.Symlink(archive, filepath.Join(root, "runs")))
	commit(t, root, files{"summary.json": "fresh"})
	checkHolds(t, archive, files{"a/1/x": "old"})
}

func TestAFileThatAppearsMeanwhileStopsTheCommit(t *testing.T) {
	root := t.TempDir()
	commit(t, root, files{"summary.csv": "old"})
	f := stage(t, root, files{"summary.json": "fresh", "summary.csv": "fresh"})
	userWrites(t, root, "summary.json", "mine")
	if _, blocked := errors.AsType[folder.BlockedError](f.Commit()); !blocked {
		t.Error("the commit was not blocked")
	}
	must(t, f.Close())
	checkHolds(t, root, files{"summary.json": "mine", "summary.csv": "old"})
}
