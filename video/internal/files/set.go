package files

import (
	"errors"
	"io"
	"slices"
)

// A Set holds files that stay open until it is closed. The zero value is empty.
type Set struct {
	held []io.Closer
}

// Add hands over anything that must be closed with the files.
func (s *Set) Add(c io.Closer) { s.held = append(s.held, c) }

// Open opens a user's file. Its errors leave naming the file to the caller.
func (s *Set) Open(path string) (*Input, error) {
	input, err := openRegular(path)
	if err != nil {
		return nil, WithoutPath(err)
	}
	s.Add(input)
	return input, nil
}

// CreateTemporary returns an empty file.
func (s *Set) CreateTemporary() (*Temporary, error) {
	file, err := CreateTemporary()
	if err == nil {
		s.Add(file)
	}
	return file, err
}

// Close closes them all, the latest first, and leaves the set empty.
func (s *Set) Close() (err error) {
	for _, c := range slices.Backward(s.held) {
		err = errors.Join(err, c.Close())
	}
	s.held = nil
	return err
}
