// Package avc indexes an H.264 stream in Annex B form, cuts its frames into RTP
// payloads (RFC 6184) and rebuilds them from those that arrive. It reads headers
// only. Section numbers are those of ITU-T H.264.
package avc

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A Track is an indexed stream, whose frames stay in the file until they are needed.
type Track struct {
	data  source
	index coded.Index
	// offsets has the start of each frame, and then the end of the last.
	offsets    []int64
	sets       setHistory
	numberings []numbering // of each frame
}

type source interface {
	io.ReaderAt
	io.Closer
}

var _ coded.Track = (*Track)(nil)

// Open indexes a file, and closes it if that fails. Errors leave it to the caller to name the file.
func Open(file *os.File) (*Track, error) {
	track, err := openPlain(file)
	if err != nil {
		file.Close()
		return nil, withoutPath(err)
	}
	return track, nil
}

func openPlain(file *os.File) (*Track, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, errors.New("it is not a plain file")
	}
	return open(file, info.Size())
}

func open(data source, size int64) (*Track, error) {
	head := make([]byte, min(size, 4096))
	if _, err := io.ReadFull(io.NewSectionReader(data, 0, size), head); err != nil {
		return nil, err
	}
	if !Sniff(head) {
		return nil, notAnnexB(head)
	}
	track := &Track{data: data}
	if err := track.buildIndex(size); err != nil {
		return nil, err
	}
	return track, nil
}

func withoutPath(err error) error {
	if failure, is := errors.AsType[*fs.PathError](err); is {
		return failure.Err
	}
	return err
}

// Index describes the frames. Those with equal Parents share them.
func (t *Track) Index() *coded.Index { return &t.index }

// Close closes the file.
func (t *Track) Close() error { return t.data.Close() }

// readUnits returns the NAL units of a frame.
func (t *Track) readUnits(frame int) ([][]byte, error) {
	if frame < 0 || frame >= len(t.index.Frames) {
		return nil, fmt.Errorf("it has no frame %d", frame)
	}
	offset := t.offsets[frame]
	data := make([]byte, t.offsets[frame+1]-offset)
	read, err := t.data.ReadAt(data, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("byte %d: %w", offset, withoutPath(err))
	}
	var found [][]byte
	var size sim.Size
	for unit := range units(data[:read]) {
		if !typeOf(unit[0]).unspecified() {
			found, size = append(found, unit[:len(unit):len(unit)]), size+sim.Size(len(unit))
		}
	}
	if size != t.index.Frames[frame].Size {
		return nil, fmt.Errorf("byte %d: it has changed since it was opened", offset)
	}
	return found, nil
}
