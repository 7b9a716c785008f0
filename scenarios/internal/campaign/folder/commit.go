package folder

import (
	"crypto/rand"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
)

// An arrival is a file of the next results.
type arrival struct {
	from string // empty if it is in place already
	sum  string // empty until it is known
}

// Create starts a file, which stays out of sight until Commit. It is safe for
// concurrent use.
func (f *Folder) Create(name string) (io.WriteCloser, error) {
	file, err := os.Create(filepath.Join(f.Scratch, rand.Text()))
	if err != nil {
		return nil, err
	}
	f.creating.Lock()
	defer f.creating.Unlock()
	f.next[name] = arrival{from: file.Name()}
	return durableFile{file}, nil
}

// Discard forgets the created files whose names pass a test.
func (f *Folder) Discard(test func(name string) bool) {
	maps.DeleteFunc(f.next, func(name string, _ arrival) bool { return test(name) })
}

// Adopt has Commit move a file in, from a path within the folder, or leave it
// if that is its place already.
func (f *Folder) Adopt(name, from, sum string) {
	if from == f.path(name) {
		from = ""
	}
	f.next[name] = arrival{from, sum}
}

// Retain has Commit leave the earlier results whose names pass a test.
func (f *Folder) Retain(test func(name string) bool) {
	for name, sum := range f.earlier {
		if test(name) {
			f.next[name] = arrival{sum: sum}
		}
	}
}

// Commit puts the new files, which must be closed, in place of the earlier
// results. It goes in an order such that a process killed at any point leaves
// whole files of one campaign only. They go in by name and out in reverse, so
// summary.json is there only when all the others are.
func (f *Folder) Commit() error {
	fresh, err := f.listNext()
	if err != nil {
		return err
	}
	// The list is made first, so that a full disk costs none of the earlier results.
	pending := filepath.Join(f.Scratch, "files")
	if err := WriteDurably(pending, fresh.encode()); err != nil {
		return err
	}
	if err := f.removeEarlier(fresh); err != nil {
		return err
	}
	if err := os.Rename(pending, f.path(listName)); err != nil {
		return err
	}
	f.earlier = fresh
	for _, name := range fresh.names() {
		if from := f.next[name].from; from != "" {
			if err := Move(from, f.path(name)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (f *Folder) listNext() (fresh list, err error) {
	fresh = list{}
	for _, name := range slices.Sorted(maps.Keys(f.next)) {
		file := f.next[name]
		if file.from != "" {
			err = f.checkFree(name)
		}
		if fresh[name] = file.sum; err == nil && file.sum == "" {
			fresh[name], err = Checksum(file.from)
		}
		if err != nil {
			return nil, err
		}
	}
	return fresh, nil
}

func (f *Folder) removeEarlier(fresh list) error {
	for _, name := range slices.Backward(f.earlier.names()) {
		next, comes := f.next[name]
		// A scenario.toml that stays the same may be the very file being run.
		stays := comes && next.from == "" || name == ScenarioName && fresh[name] == f.earlier[name]
		if stays || !f.isOurs(name) {
			continue
		}
		if err := os.Remove(f.path(name)); err != nil {
			return err
		}
		// Remove fails on a folder that still holds something.
		for parent := path.Dir(name); parent != "." && os.Remove(f.path(parent)) == nil; {
			parent = path.Dir(parent)
		}
	}
	return nil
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
