package store

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"hash"
	"io"
	"os"
	"sync"

	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
)

// A Draft holds the files of a run under way. End it with Discard, even after Save.
type Draft struct {
	store Store
	id    ID
	files []*draftFile
	err   error
}

// A draftFile is open only while it is written to, so that a run may have more
// files than a process may hold open.
type draftFile struct {
	draft      *Draft
	name, path string
	hash       hash.Hash
}

func (f *draftFile) Write(data []byte) (int, error) {
	f.hash.Write(data)
	n, err := appendTo(f.path, data)
	f.draft.err = cmp.Or(f.draft.err, err)
	return n, err
}

func appendTo(path string, data []byte) (int, error) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return 0, err
	}
	n, err := file.Write(data)
	return n, cmp.Or(err, file.Close())
}

// Begin starts a run.
func (s Store) Begin(id ID) *Draft { return &Draft{store: s, id: id} }

// Create starts one of the run's files. Each write opens it, so they should be large.
func (d *Draft) Create(name string) (io.Writer, error) {
	created := &draftFile{d, name, d.store.temporary(), sha256.New()}
	if err := os.WriteFile(created.path, nil, 0o666); err != nil {
		d.err = cmp.Or(d.err, err)
		return nil, err
	}
	d.files = append(d.files, created)
	return created, nil
}

// Err returns the first error in writing, which tells a full disk from a fault in the run.
func (d *Draft) Err() error { return d.err }

// Save stores the files and then the record, to which it adds their checksums.
func (d *Draft) Save(record Record) error {
	if d.err != nil {
		return d.err
	}
	if record.Files == nil {
		record.Files = map[string]string{}
	}
	for _, f := range d.files {
		if err := folder.Move(f.path, d.store.FilePath(d.id, f.name)); err != nil {
			return err
		}
		record.Files[f.name] = hex.EncodeToString(f.hash.Sum(nil))
	}
	packed, err := encode(record)
	if err != nil {
		return err
	}
	// There is no wait for the disk: a record that a power cut damages is found out, and made again.
	return d.store.place(d.store.recordPath(d.id), func(temporary string) error { return os.WriteFile(temporary, packed, 0o666) })
}

// Discard removes what has not been saved.
func (d *Draft) Discard() {
	for _, f := range d.files {
		_ = os.Remove(f.path) // what stays goes with the scratch folder
	}
}

// A compressor takes more memory than a short run, so they are used again.
var compressors = sync.Pool{New: func() any { return gzip.NewWriter(nil) }}

func encode(record Record) ([]byte, error) {
	compressor := compressors.Get().(*gzip.Writer)
	defer compressors.Put(compressor)
	var packed bytes.Buffer
	compressor.Reset(&packed)
	err := errors.Join(json.NewEncoder(compressor).Encode(record), compressor.Close())
	return packed.Bytes(), err
}
