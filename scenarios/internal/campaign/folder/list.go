package folder

import (
	"bufio"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A list maps the names of files to their SHA-256 sums. It is stored as
// sha256sum writes it.
type list map[string]string

// readList passes over lines that it cannot use. Their files then count as the user's.
func readList(path string) (list, error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	files := list{}
	for line := range strings.Lines(string(data)) {
		if sum, name, ok := strings.Cut(strings.TrimSuffix(line, "\n"), "  "); ok && fs.ValidPath(name) && filepath.IsLocal(name) {
			files[name] = sum
		}
	}
	return files, nil
}

func (l list) names() []string { return slices.Sorted(maps.Keys(l)) }

func (l list) write(path string) error {
	file, err := os.Create(path + ".new")
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	for _, name := range l.names() {
		fmt.Fprintf(out, "%s  %s\n", l[name], name)
	}
	if err := errors.Join(out.Flush(), file.Sync(), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// scan lists the files below a folder.
func scan(root string) (list, error) {
	files := list{}
	err := fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = checksum(filepath.Join(root, filepath.FromSlash(name)))
		}
		return err
	})
	return files, err
}

func checksum(path string) (string, error) {
	// Opening a pipe would hang, and a link is the user's even if it leads to a result.
	if info, err := os.Lstat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a plain file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}
