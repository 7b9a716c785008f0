package ffmpeg

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
)

// An Input is a regular file that is not empty, open at its start.
type Input struct {
	*os.File
	Length int64
	Head   []byte // its first few kilobytes
}

// OpenInput opens a user's file. Its errors leave naming the file to the caller.
func OpenInput(path string) (*Input, error) {
	input, err := openRegular(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, pathErr.Err
	}
	return input, err
}

// openRegular looks before it opens, because opening a pipe can wait for ever.
func openRegular(path string) (*Input, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder, not a video file")
	case !info.Mode().IsRegular():
		return nil, errors.New("it is a pipe or a device, but every run must read the video again: save it to a file")
	case info.Size() == 0:
		return nil, errors.New("the file is empty")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	head, err := io.ReadAll(io.NewSectionReader(file, 0, 4096))
	if err != nil {
		file.Close()
		return nil, err
	}
	return &Input{File: file, Length: info.Size(), Head: head}, nil
}

// IsText reports whether the file is one to keep from ffmpeg, which would draw
// text as pictures, or follow it as a playlist.
func (i *Input) IsText() bool {
	return !slices.ContainsFunc(i.Head, func(b byte) bool { return b < ' ' && b != '\t' && b != '\n' && b != '\r' })
}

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

// Close removes the file, even if the os.File has been closed already.
func (t *Temporary) Close() error {
	err := t.File.Close()
	if errors.Is(err, os.ErrClosed) {
		err = nil
	}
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
