// Package avc indexes an H.264 stream in Annex B form, cuts its frames into RTP
// payloads (RFC 6184) and rebuilds them from those that arrive. It reads headers
// only. Section numbers are those of ITU-T H.264.
package avc

import (
	"errors"
	"fmt"
	"io"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/files"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A Track is an indexed stream, whose frames stay in the file until they are needed.
type Track struct {
	data  io.ReaderAt
	index coded.Index
	// offsets has the start of each frame, and then the end of the last.
	offsets    []int64
	sets       setHistory
	numberings []numbering // of each frame
}

var _ coded.Track = (*Track)(nil)

// Open indexes a stream of some bytes. Errors leave it to the caller to name the file.
func Open(data io.ReaderAt, size int64) (*Track, error) {
	head := make([]byte, min(size, 4096))
	if _, err := io.ReadFull(io.NewSectionReader(data, 0, size), head); err != nil {
		return nil, files.WithoutPath(err)
	}
	if !Sniff(head) {
		return nil, errors.New("byte 0: it does not start with a start code and a NAL unit of H.264, as an Annex B stream does")
	}
	track := &Track{data: data}
	if err := track.buildIndex(size); err != nil {
		return nil, files.WithoutPath(err)
	}
	return track, nil
}

// Index describes the frames. Those with equal Parents share them.
func (t *Track) Index() *coded.Index { return &t.index }

// readUnits returns the NAL units of a frame.
func (t *Track) readUnits(frame int) ([][]byte, error) {
	if frame < 0 || frame >= len(t.index.Frames) {
		return nil, fmt.Errorf("it has no frame %d", frame)
	}
	offset := t.offsets[frame]
	data := make([]byte, t.offsets[frame+1]-offset)
	read, err := t.data.ReadAt(data, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("byte %d: %w", offset, files.WithoutPath(err))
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
