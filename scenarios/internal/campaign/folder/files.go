package folder

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Checksum returns the SHA-256 sum of a file's content.
func Checksum(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// Intact reports whether there is a plain file with the given checksum.
func Intact(path, sum string) bool {
	// Opening a pipe would hang, and a link is the user's even if it leads to a result.
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	found, err := Checksum(path)
	return err == nil && found == sum
}

// WriteDurably writes a file and waits until it is on the disk.
func WriteDurably(path string, data []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, durableFile{file}.Close())
}

type durableFile struct{ *os.File }

func (f durableFile) Close() error { return errors.Join(f.Sync(), f.File.Close()) }

// Move renames a file, and makes its new folder if need be.
func Move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from, to)
}

// A BlockedError says that a file of the user's has a name that a result needs.
type BlockedError struct{ path string }

func (e BlockedError) Error() string {
	return fmt.Sprintf("%s is in the way: vidsim did not write it, or it has been changed since", e.path)
}
