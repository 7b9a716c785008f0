// Package folder looks after an output folder. New files are written out of
// sight and take the place of the earlier results only when all are complete.
// A file is replaced or removed only if vidsim wrote it and nobody has changed
// it since, which a list of checksums in the folder shows.
//
// Names are relative to the folder, and separated by slashes.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path"
	"path/filepath"

	"github.com/gofrs/flock"
)

// ScenarioName is the file that says what was run.
const ScenarioName = "scenario.toml"

const (
	privateName = ".vidsim"
	lockName    = privateName + "/lock"
	listName    = privateName + "/files"
	stageName   = privateName + "/unfinished"
)

// A Folder is an output folder that this process holds.
type Folder struct {
	root    string
	lock    *flock.Flock
	earlier list
}

// Open creates the folder if need be, and makes sure that the planned files can
// be written there, and that doing so would take away none of the input files.
func Open(root string, planned iter.Seq[string], inputs []string) (*Folder, error) {
	f := &Folder{root: root}
	if err := f.acquire(); err != nil {
		return nil, err
	}
	if err := f.prepare(planned, inputs); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

func (f *Folder) path(name string) string { return filepath.Join(f.root, filepath.FromSlash(name)) }

func (f *Folder) acquire() error {
	if err := os.MkdirAll(f.path(privateName), 0o777); err != nil {
		return err
	}
	f.lock = flock.New(f.path(lockName), flock.SetPermissions(0o666))
	held, err := f.lock.TryLock()
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		return nil // some cluster file systems have no locks
	case err == nil && !held:
		return errors.New("another vidsim is writing there")
	}
	return err
}

func (f *Folder) prepare(planned iter.Seq[string], inputs []string) (err error) {
	if f.earlier, err = readList(f.path(listName)); err != nil {
		return err
	}
	for _, input := range inputs {
		if f.wouldRemove(input) {
			return fmt.Errorf("%s is an input of this run, and would be replaced with the other earlier results", input)
		}
	}
	for name := range planned {
		if err := f.checkFree(name); err != nil {
			return err
		}
	}
	if err := os.RemoveAll(f.path(stageName)); err != nil {
		return err
	}
	// The folder may be read-only even though the private one inside it is not.
	probe, err := os.MkdirTemp(f.root, privateName+"-")
	if err != nil {
		return err
	}
	if err := os.Remove(probe); err != nil {
		return err
	}
	return os.Mkdir(f.path(stageName), 0o777)
}

func (f *Folder) wouldRemove(input string) bool {
	wanted, err := os.Stat(input)
	if err != nil {
		return false
	}
	for name := range f.earlier {
		if found, err := os.Lstat(f.path(name)); err == nil && os.SameFile(wanted, found) && f.isOurs(name) {
			return true
		}
	}
	return false
}

// isOurs reports whether a file is as an earlier run left it.
func (f *Folder) isOurs(name string) bool {
	listed, ok := f.earlier[name]
	if !ok || f.checkParents(name) != nil {
		return false
	}
	sum, err := checksum(f.path(name))
	return err == nil && sum == listed
}

// checkFree makes sure that writing a file would harm none of the user's.
func (f *Folder) checkFree(name string) error {
	if err := f.checkParents(name); err != nil {
		return err
	}
	_, err := os.Lstat(f.path(name))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil
	case err == nil && !f.isOurs(name):
		return fmt.Errorf("%s is in the way: vidsim did not write it, or it has been changed since", f.path(name))
	}
	return err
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

// Create starts a file, which stays out of sight until Commit. It is safe for
// concurrent use.
func (f *Folder) Create(name string) (*os.File, error) {
	staged := f.path(path.Join(stageName, name))
	if err := os.MkdirAll(filepath.Dir(staged), 0o777); err != nil {
		return nil, err
	}
	return os.OpenFile(staged, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// Discard forgets a created file, or all those below a name. It is safe for
// concurrent use.
func (f *Folder) Discard(name string) error { return os.RemoveAll(f.path(path.Join(stageName, name))) }

// HoldsResults reports whether an earlier run wrote to the folder.
func (f *Folder) HoldsResults() bool { return len(f.earlier) > 0 }

// Close discards what has not been committed, and lets go of the folder.
func (f *Folder) Close() error { return errors.Join(f.Discard("."), f.lock.Unlock()) }
