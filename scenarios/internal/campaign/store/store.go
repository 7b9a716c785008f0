// Package store keeps each finished run in an output folder, under the key of
// its case and its number. A file appears whole or not at all, by a rename, and
// has a checksum, so a process may die at any point and several may write at once.
//
// The files are a promise: the fields of Manifest and Record, and of the types
// in them, may be added to but not renamed.
package store

import (
	"bytes"
	"compress/gzip"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/results"
	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
)

const (
	runsName     = folder.Private + "/runs"
	recordEnding = ".json.gz"
	// Recording is the file of a run from which the report draws it over time.
	Recording = "recording"
)

// A Store is the stored runs of one output folder. It is safe for concurrent use.
type Store struct {
	Root string
	// Scratch is where files are begun, on the same file system. Reading does not need it.
	Scratch string
}

// A Record is one finished run.
type Record struct {
	Run results.Run `json:"run"`
	Extras
}

// Extras are what a run leaves besides its measurements.
type Extras struct {
	// Spending holds the frames of each video flow, if another run is tied to
	// this one. Only the binary that wrote it reads it.
	Spending map[string][]byte `json:"spending,omitempty"`
	// Files holds the checksum of each file that the run left.
	Files map[string]string `json:"files,omitempty"`
}

// An ID names a run.
type ID struct {
	Key    string
	Number int
}

func (s Store) caseFolder(key string) string {
	return filepath.Join(s.Root, filepath.FromSlash(runsName), key)
}

func (s Store) recordPath(id ID) string {
	return filepath.Join(s.caseFolder(id.Key), strconv.Itoa(id.Number)+recordEnding)
}

// FilePath returns where a run's file is stored. Kept files move on from there
// when the results are written.
func (s Store) FilePath(id ID, name string) string {
	return filepath.Join(s.caseFolder(id.Key), fmt.Sprintf("%d-%s", id.Number, name))
}

// Numbers lists the runs of a case that have a record, which may yet prove damaged.
func (s Store) Numbers(key string) (Numbers, error) {
	dir, err := os.Open(s.caseFolder(key))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	defer dir.Close()
	var found []int
	for err == nil {
		var names []string
		names, err = dir.Readdirnames(256)
		for _, name := range names {
			stem, isRecord := strings.CutSuffix(name, recordEnding)
			if number, _ := strconv.Atoi(stem); isRecord && number > 0 && strconv.Itoa(number) == stem {
				found = append(found, number)
			}
		}
	}
	if !errors.Is(err, io.EOF) {
		return nil, err
	}
	slices.Sort(found)
	var numbers Numbers
	for _, number := range slices.Compact(found) {
		numbers.Add(number)
	}
	return numbers, nil
}

// Load reads a run.
func (s Store) Load(id ID) (*Record, error) {
	record := new(Record)
	return record, s.read(id, record, &record.Extras)
}

// Peek checks a run as Load does, but spares the time to decode its measurements.
func (s Store) Peek(id ID) (*Extras, error) {
	extras := new(Extras)
	return extras, s.read(id, extras, extras)
}

// read fills a value, of which extras is a part.
func (s Store) read(id ID, value any, extras *Extras) error {
	path := s.recordPath(id)
	packed, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	data, err := unpack(packed)
	if err == nil {
		err = json.Unmarshal(data, value)
	}
	for name := range extras.Files {
		if !isFileName(name) {
			err = fmt.Errorf("%q is no file name", name)
		}
	}
	if err != nil {
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

func unpack(packed []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader) // to the end, where the checksum is
}

// Put writes a file, named from the root with slashes, unless it has that content already.
func (s Store) Put(name string, data []byte) error {
	path := filepath.Join(s.Root, filepath.FromSlash(name))
	if held, err := os.ReadFile(path); err == nil && bytes.Equal(held, data) {
		return nil
	}
	return s.place(path, func(temporary string) error { return folder.WriteDurably(temporary, data) })
}

func (s Store) temporary() string { return filepath.Join(s.Scratch, rand.Text()) }

// place has a file made out of sight, and then moves it to its path.
func (s Store) place(path string, write func(temporary string) error) error {
	temporary := s.temporary()
	defer os.Remove(temporary)
	if err := write(temporary); err != nil {
		return err
	}
	return folder.Move(temporary, path)
}
