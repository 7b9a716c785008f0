// Package folder looks after an output folder. New files are written out of
// sight and take the place of the earlier results only when all are complete.
// Unless forced, a file is replaced or removed only if vidsim wrote it and
// nobody has changed it since, which a list of checksums in the folder shows.
//
// Names are relative to the folder, and separated by slashes.
package folder

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"
)

const (
	// ScenarioName is the file that says what was run.
	ScenarioName = "scenario.toml"
	// Private is the sub-folder that is vidsim's alone.
	Private = ".vidsim"

	listName    = Private + "/files"
	scratchName = Private + "/unfinished"
)

// Options say how to hold a folder.
type Options struct {
	// Shared lets in other processes that share it too. None of them may Commit.
	Shared bool
	// Force lets a result replace a file of the user's.
	Force bool
	// Inputs are paths that must survive, even by force.
	Inputs []string
}

// A Folder is an output folder that this process holds.
type Folder struct {
	// Scratch is a path for this process's unfinished files. It goes at Close.
	Scratch string
	// InCompany is true if other processes held the folder when it was opened.
	InCompany bool

	root    string
	options Options
	lock    *flock.Flock
	earlier list

	next     map[string]arrival
	creating sync.Mutex
}

// Open creates the folder if need be, and holds it. It calls admit, which may
// refuse, before any other process can open it.
func Open(root string, options Options, admit func(*Folder) error) (*Folder, error) {
	f := &Folder{root: root, options: options, next: map[string]arrival{}}
	f.Scratch = f.path(path.Join(scratchName, rand.Text()))
	if err := os.MkdirAll(f.path(Private), 0o777); err != nil {
		return nil, err
	}
	err := f.enter(options.Shared, func() error {
		if err := f.prepare(); err != nil {
			return err
		}
		return admit(f)
	})
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func (f *Folder) path(name string) string { return filepath.Join(f.root, filepath.FromSlash(name)) }

func (f *Folder) prepare() (err error) {
	if f.earlier, err = readList(f.path(listName)); err != nil {
		return err
	}
	for name := range f.earlier {
		if input := f.inputAt(name); input != "" && f.isOurs(name) {
			return inputError(input)
		}
	}
	// The folder may be read-only even though the private one inside it is not.
	probe, err := os.MkdirTemp(f.root, Private+"-")
	if err != nil {
		return err
	}
	if err := os.Remove(probe); err != nil {
		return err
	}
	return os.MkdirAll(f.Scratch, 0o777)
}

func inputError(input string) error {
	return fmt.Errorf("%s is an input of this run, and would be replaced by its results", input)
}

// inputAt returns the input that is the file of the given name, if any.
func (f *Folder) inputAt(name string) string {
	found, err := os.Lstat(f.path(name))
	if err != nil {
		return ""
	}
	for _, input := range f.options.Inputs {
		for _, stat := range []func(string) (fs.FileInfo, error){os.Stat, os.Lstat} {
			if wanted, err := stat(input); err == nil && os.SameFile(wanted, found) {
				return input
			}
		}
	}
	return ""
}

// isOurs reports whether a file is as an earlier run left it.
func (f *Folder) isOurs(name string) bool {
	listed, ok := f.earlier[name]
	return ok && f.checkParents(name) == nil && Intact(f.path(name), listed)
}

// CheckFree makes sure that writing some files would harm none of the user's.
func (f *Folder) CheckFree(names iter.Seq[string]) error {
	for name := range names {
		if err := f.checkFree(name); err != nil {
			return err
		}
	}
	return nil
}

func (f *Folder) checkFree(name string) error {
	if err := f.checkParents(name); err != nil {
		return err
	}
	info, err := os.Lstat(f.path(name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err != nil || f.isOurs(name) || path.Dir(name) == Private:
		return err
	case info.IsDir():
		return fmt.Errorf("%s is in the way: it is a folder", f.path(name))
	case !f.options.Force:
		return BlockedError{f.path(name)}
	}
	if input := f.inputAt(name); input != "" {
		return inputError(input)
	}
	return nil
}

// checkParents refuses links too, since they may lead out of the folder.
func (f *Folder) checkParents(name string) error {
	for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
		if info, err := os.Lstat(f.path(parent)); err == nil && !info.IsDir() {
			return fmt.Errorf("%s is in the way: it is not a plain folder", f.path(parent))
		}
	}
	return nil
}

// HoldsResults reports whether any file that an earlier run wrote is still there.
func (f *Folder) HoldsResults() bool {
	for name := range f.earlier {
		if _, err := os.Lstat(f.path(name)); err == nil && path.Dir(name) != Private {
			return true
		}
	}
	return false
}

// Close discards what has not been committed, and lets go of the folder.
func (f *Folder) Close() error { return errors.Join(os.RemoveAll(f.Scratch), f.lock.Unlock()) }
