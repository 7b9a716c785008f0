// Package files opens the video files that users name, and makes temporary ones.
package files

import (
	"errors"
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

// WithoutPath returns an error's cause, if it names a file.
func WithoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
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
