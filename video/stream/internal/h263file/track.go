// Package h263file reads, filters, decodes and makes stored raw H.263 streams.
package h263file

import (
	"fmt"
	"io"
	"sync"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/h263"
	"github.com/vidsim/vidsim/video/stream/internal/coded"
)

// A Track is a raw H.263 file. A frame's size is all its bytes in the file:
// H.263's start codes belong to its headers, and do not fill whole bytes.
type Track struct {
	file    io.ReaderAt
	index   coded.Index
	offsets []int64 // by frame
}

var _ coded.Track = (*Track)(nil)

// Sniff reports whether a file's first bytes are a picture start code and the marker bits of PTYPE.
func Sniff(head []byte) bool {
	return len(head) >= 4 && head[0] == 0 && head[1] == 0 && head[2]&0xfc == 0x80 && head[3]&3 == 0b10
}

// Open checks and indexes a whole file.
func Open(file io.ReaderAt) (*Track, error) {
	index, offsets, err := scan(file)
	if err != nil {
		return nil, err
	}
	return &Track{file: file, index: index, offsets: offsets}, nil
}

// Index describes the track.
func (t *Track) Index() *coded.Index { return &t.index }

// Payloads cuts a frame into RFC 4629 payloads of at most room bytes.
func (t *Track) Payloads(frame, room int) ([][]byte, error) {
	return t.Filtered(frame, room, coded.Filter{})
}

// Filtered is Payloads after a filter. The target is measured like a frame's size.
func (t *Track) Filtered(frame, room int, f coded.Filter) ([][]byte, error) {
	if room <= payloadHeader {
		return nil, fmt.Errorf("a payload of %d bytes has no room for H.263", room)
	}
	data, err := t.read(frame)
	if err != nil {
		return nil, err
	}
	if f.Kind == coded.Monochrome || f.Kind != coded.NoFilter && sim.Size(len(data)) > f.Target {
		if data, err = t.shrink(frame, data, f); err != nil {
			return nil, err
		}
	}
	return packetize(data, room), nil
}

func (t *Track) read(frame int) ([]byte, error) {
	if frame < 0 || frame >= len(t.offsets) {
		return nil, fmt.Errorf("there is no frame %d among %d", frame, len(t.offsets))
	}
	data := make([]byte, t.index.Frames[frame].Size)
	if _, err := t.file.ReadAt(data, t.offsets[frame]); err != nil {
		return nil, fmt.Errorf("byte %d: cannot read frame %d again: %w", t.offsets[frame], frame, err)
	}
	if !Sniff(data) {
		return nil, fmt.Errorf("byte %d: frame %d has changed since the file was opened", t.offsets[frame], frame)
	}
	return data, nil
}

var filters = map[coded.FilterKind]h263.Filter{
	coded.Requantize:      h263.Requantize,
	coded.LowPass:         h263.LowPass,
	coded.ColourReduction: h263.ChromaLowPass,
	coded.Monochrome:      h263.Monochrome,
}

// parsers are kept because each holds nearly a kilobyte for every macroblock.
var parsers = sync.Pool{New: func() any { return new(h263.Parser) }}

func (t *Track) shrink(frame int, data []byte, f coded.Filter) ([]byte, error) {
	filter, known := filters[f.Kind]
	if !known {
		return nil, fmt.Errorf("there is no filter of kind %d", f.Kind)
	}
	parser := parsers.Get().(*h263.Parser)
	defer parsers.Put(parser)
	if _, at, err := parser.Parse(data); err != nil {
		return nil, fmt.Errorf("byte %d: frame %d has changed since the file was opened: %w", t.offsets[frame]+int64(at), frame, err)
	}
	return parser.Shrink(make([]byte, 0, len(data)), filter, int(f.Target)), nil
}
