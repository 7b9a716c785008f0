package files

import (
	"errors"
	"fmt"
	"os"
)

// A Temporary file has lost its name already where the system allows that, so
// that it cannot outlive the process.
type Temporary struct {
	*os.File
	named bool
}

// CreateTemporary returns an empty file that lasts until it is closed.
func CreateTemporary() (*Temporary, error) {
	file, err := os.CreateTemp("", "vidsim-*")
	if err != nil {
		return nil, ExplainTemporary(err)
	}
	return &Temporary{File: file, named: os.Remove(file.Name()) != nil}, nil
}

// Close removes the file.
func (t *Temporary) Close() error {
	err := t.File.Close()
	if t.named {
		t.named = false
		return errors.Join(err, os.Remove(t.Name()))
	}
	return err
}

// ExplainTemporary tells a user what to do about trouble with a temporary file.
func ExplainTemporary(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("keeping frames in the temporary folder (TMPDIR, or TMP on Windows, chooses another): %w", err)
}
