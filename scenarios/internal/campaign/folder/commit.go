package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// Commit puts the created files, which must be closed, in place of the earlier
// results. If it cannot, it saves them in a new folder that the error names.
func (f *Folder) Commit() error {
	fresh, err := scan(f.path(stageName))
	if err == nil {
		err = f.replaceWith(fresh)
	}
	if err != nil {
		return f.rescue(err)
	}
	return nil
}

// replaceWith goes in an order such that a process killed at any point leaves
// whole files of one run only. They go in by name and out in reverse, so
// summary.json is there only when all the others are.
func (f *Folder) replaceWith(fresh list) error {
	for _, name := range fresh.names() {
		if err := f.checkFree(name); err != nil {
			return err
		}
	}
	for _, name := range slices.Backward(f.earlier.names()) {
		// A scenario.toml that stays the same may be the very file being run.
		if fresh[name] != f.earlier[name] || name != ScenarioName {
			if err := f.removeIfOurs(name); err != nil {
				return err
			}
		}
	}
	if err := fresh.write(f.path(listName)); err != nil {
		return err
	}
	f.earlier = fresh
	for _, name := range fresh.names() {
		if err := os.MkdirAll(filepath.Dir(f.path(name)), 0o777); err != nil {
			return err
		}
		if err := os.Rename(f.path(path.Join(stageName, name)), f.path(name)); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) removeIfOurs(name string) error {
	if !f.isOurs(name) {
		return nil
	}
	if err := os.Remove(f.path(name)); err != nil {
		return err
	}
	// Remove fails on a folder that still holds something.
	for parent := path.Dir(name); parent != "." && os.Remove(f.path(parent)) == nil; {
		parent = path.Dir(parent)
	}
	return nil
}

func (f *Folder) rescue(cause error) error {
	spare, err := os.MkdirTemp(f.root, "rescued-")
	if err == nil {
		spare = filepath.Join(spare, "results")
		err = os.Rename(f.path(stageName), spare)
	}
	if err != nil {
		return errors.Join(cause, err)
	}
	return fmt.Errorf("%w; the new results are in %s", cause, spare)
}

// Strangers lists the files below a name that the last Commit did not write.
func (f *Folder) Strangers(below string) (paths []string) {
	// What cannot be listed is passed over, since this serves only a warning.
	_ = fs.WalkDir(os.DirFS(f.root), below, func(name string, entry fs.DirEntry, err error) error {
		if _, ours := f.earlier[name]; err == nil && !entry.IsDir() && !ours {
			paths = append(paths, f.path(name))
		}
		return nil
	})
	return paths
}
